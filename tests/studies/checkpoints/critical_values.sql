-- Written by pybsgof 0.1.0, less any task of over 1,000 bytes. Every release must open it as it is.
PRAGMA application_id = 1651730278;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE result (software TEXT NOT NULL, outcome TEXT NOT NULL);
INSERT INTO "result" VALUES('pybsgof 0.1.0 with NumPy 2.4.6','{"rows": [{"law": "Weibull(shape=2.0, scale=1.0)", "design": "complete", "n": 8, "failures": 8, "statistic": "kl", "window": 2, "level": 0.1, "critical_value": 0.46294852179527735, "stderr": 0.02620470621890514, "rejects": "small", "replicates": 20, "failed": 0}], "notes": []}');
CREATE TABLE study (header TEXT NOT NULL);
INSERT INTO "study" VALUES('{"study": "critical_values", "seed": 1, "arguments": {"law": [["Weibull(shape=2.0, scale=1.0)", ["Weibull(shape=2.0, scale=1.0)", "0.324593", "0.832555", "1.51743"]]], "design": [{"type": "Complete", "n": 8}], "method, fixed or refit": [["Weibull(shape=2.0, scale=1.0)", ["weibull", "mle", []]]], "replicates": 20, "statistic": [["kl"]], "window": [2], "level": [0.1]}}');
CREATE TABLE tasks (job INTEGER, first INTEGER, software TEXT, name TEXT, replicates INTEGER, arrays BLOB, PRIMARY KEY (job, first, software));
INSERT INTO "tasks" VALUES(0,0,'pybsgof 0.1.0 with NumPy 2.4.6','null: Weibull(shape=2.0, scale=1.0): complete: 8: 8',20,X'78019BEC17EA1B10C9C850C650AD9E925A9C5CA46EA5A06E9366A1AEA3A09E965F54529498179F5F94920A12774BCC294E058A17672416A402F91A46063A0A869A3A0AB50AE402AECE7FD28C3FB63FDCCFF877EAE7EAF7CFF6BB784CFA5A7FF0C9FEA0F01532EEEB9EECBFB2CC7CC9AAA94FF74F796E7AEDD382BBFB396EA51ED77779B25FD0DDE15489DEC3FDEDBD171EAD5379BAFF458D8683BDC8D3FD55657A1DDB439FED0F39B2F42AD7E307FBCFB4ADDBF571CDEDFDED1FAB5CB67F7BB47F79E8CC2977EE3EDCDF951FF2C674EBF3FDBD1526D3227C9EEFEFFA7F2184A9FED97EB51C9BBD07D29EEF67CB38E09E6AF4703F00DFFC7AD7');
COMMIT;
