-- Written by pybsgof 0.1.0, less any task of over 1,000 bytes. Every release must open it as it is.
PRAGMA application_id = 1651730278;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE result (software TEXT NOT NULL, outcome TEXT NOT NULL);
INSERT INTO "result" VALUES('pybsgof 0.1.0 with NumPy 2.4.6','{"rows": [{"law": "parallel(Weibull(shape=2.0, scale=1.0), copies=2)", "n": 50, "k": 10, "statistic": "e", "level": 0.05, "power": 0.0, "stderr": 0.03491060010942235, "replicates": 20, "failed": 0}], "notes": []}');
CREATE TABLE study (header TEXT NOT NULL);
INSERT INTO "study" VALUES('{"study": "extreme_value_power", "seed": 1, "arguments": {"law": [["parallel(Weibull(shape=2.0, scale=1.0), copies=2)", ["parallel(Weibull(shape=2.0, scale=1.0), copies=2)", "0.616547", "1.10813", "1.72329"]]], "n": [50], "k": [10], "statistic": "e", "extreme": "max", "shift": false, "level": [0.05], "replicates": 20}}');
CREATE TABLE tasks (job INTEGER, first INTEGER, software TEXT, name TEXT, replicates INTEGER, arrays BLOB, PRIMARY KEY (job, first, software));
INSERT INTO "tasks" VALUES(0,0,'pybsgof 0.1.0 with NumPy 2.4.6','tails: parallel(Weibull(shape=2.0, scale=1.0), copies=2): 50',20,X'78019BEC17EA1B10C9C850C650AD9E925A9C5CA46EA5A06E9369A1AEA3A09E965F54529498179F5F94920A12774BCC294E058A17672416A402F91A463A9A3A0AB50A14002E063400000B951B60');
COMMIT;
