-- Written by pybsgof 0.1.0, less any task of over 1,000 bytes. Every release must open it as it is.
PRAGMA application_id = 1651730278;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE result (software TEXT NOT NULL, outcome TEXT NOT NULL);
INSERT INTO "result" VALUES('pybsgof 0.1.0 with NumPy 2.4.6','{"rows": [{"model": 0, "alpha": 0.5, "n": 10, "failures": 8, "p": 2, "kernel": "t(df=4)", "fitted_kernel": "t(df=4)", "method": "profile", "q": 0.9, "quantile": 4.0882348494521565, "chi2_quantile": 2.705543454095414, "discrepancy": 0.5110586537664903, "stderr": 0.6726884676501721, "replicates": 20, "failed": 0}], "notes": []}');
CREATE TABLE study (header TEXT NOT NULL);
INSERT INTO "study" VALUES('{"study": "regression_quantiles", "seed": 1, "arguments": {"model": [{"type": "RegressionModel", "alpha": 0.5, "n": 10, "covariates": [[0.0], [1.0], [2.0], [3.0], [4.0], [5.0], [6.0], [7.0], [8.0], [9.0]], "coefficients": [1.0, 1.0], "censored": 0.2, "kernel": "t4", "fitted_kernel": null}], "q": [0.9], "method": ["profile"], "refit": true, "replicates": 20}}');
CREATE TABLE tasks (job INTEGER, first INTEGER, software TEXT, name TEXT, replicates INTEGER, arrays BLOB, PRIMARY KEY (job, first, software));
INSERT INTO "tasks" VALUES(0,0,'pybsgof 0.1.0 with NumPy 2.4.6','null: {''alpha'': 0.5, ''n'': 10, ''failures'': 8, ''p'': 2, ''kernel'': ''t(df=4)'', ''fitted_kernel'': ''t(df=4)''}',20,X'78019BEC17EA1B10C9C850C650AD9E925A9C5CA46EA5A06E9366A1AEA3A09E965F54529498179F5F94920A12774BCC294E058A17672416A402F91A46063A0A869A3A0AB50AE4022E061FEDF8A5E14BEC171CE29BB0A48ACB81A1C1BDBC3AA8D19E817795DAC3D3EBED6F2871ACAFF9F6DF9EC1EAD587634F66D83330945D3FFC58CC9EE1C9E9C9DB0E5FB2673820CA30CF3B1D486FAC13122AB797690B88DD7BF2BFFD83AA3BB7EF35FDB49FB0E47B6C5BF4037B061F2521E90DCBED173CD7EB53CE7F6DDFF063E68F6E999BF637F89A6DA2A2041C0E3CEA54F89EFCCABE694DCDDFA02E2587033CDD6A16F32EDA03005427660F');
COMMIT;
