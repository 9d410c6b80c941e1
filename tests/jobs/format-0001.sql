BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE checkpoints (
	job_id VARCHAR(32) NOT NULL,
	versions TEXT NOT NULL,
	"plan" TEXT NOT NULL,
	tally TEXT,
	merged INTEGER NOT NULL,
	PRIMARY KEY (job_id),
	FOREIGN KEY(job_id) REFERENCES jobs (id) ON DELETE CASCADE
);
INSERT INTO "checkpoints" VALUES('06631dd2d4401cbc90027da962f38c1c','{"waverisk": "0.1.0", "calculation": "1", "numpy": "2.4.6", "scipy": "1.17.1"}','{"chunks":6,"earlier":[],"rounds_left":0}','{"indices":[0,1,2]}',3);
CREATE TABLE documents (
	job_id VARCHAR(32) NOT NULL,
	request TEXT NOT NULL,
	result TEXT,
	versions TEXT,
	PRIMARY KEY (job_id),
	FOREIGN KEY(job_id) REFERENCES jobs (id) ON DELETE CASCADE
);
INSERT INTO "documents" VALUES('06631dd2d22b7aedc8ac78112e10dd4f','{"seed":7}','{"kind":"toy","warnings":[],"indices":[0,1,2],"seed":7}','{"waverisk": "0.1.0", "calculation": "1", "numpy": "2.4.6", "scipy": "1.17.1"}');
INSERT INTO "documents" VALUES('06631dd2d2d9a72f8c715871bcc786b7','{"faults":{"1":"refuse"}}',NULL,NULL);
INSERT INTO "documents" VALUES('06631dd2d38aa000f96a4c05e2b0a918','{}',NULL,NULL);
INSERT INTO "documents" VALUES('06631dd2d4401cbc90027da962f38c1c','{"chunks":6}',NULL,NULL);
CREATE TABLE jobs (
	id VARCHAR(32) NOT NULL,
	owner TEXT NOT NULL,
	path TEXT NOT NULL,
	fingerprint TEXT NOT NULL,
	status TEXT NOT NULL,
	progress DOUBLE NOT NULL,
	created DOUBLE NOT NULL,
	lease_until DOUBLE NOT NULL,
	started DOUBLE,
	finished DOUBLE,
	expected_finish DOUBLE,
	idempotency_key TEXT,
	lease_holder TEXT,
	estimate TEXT,
	waiting TEXT,
	problem TEXT,
	PRIMARY KEY (id)
);
INSERT INTO "jobs" VALUES('06631dd2d22b7aedc8ac78112e10dd4f','me','/toy','aaa5ee94733d380c0db04883033454e07f395b77415319bcffef57299b404f4c','successful',100.0,1.79782960245439362529e+09,1.79782961248646497723e+09,1.79782960248543071746e+09,1.79782960248791408536e+09,NULL,'first',NULL,'{"quantity":"chunks","value":3.0,"lower":2.0,"upper":4.0}',NULL,NULL);
INSERT INTO "jobs" VALUES('06631dd2d2d9a72f8c715871bcc786b7','me','/toy','33fad2abb999db9bd8d0ddd58181ec1b95958282521681c8870f1ed92ffdf02e','failed',33.33,1.79782960249898290635e+09,1.79782961252360320089e+09,1.79782960252312660216e+09,1.79782960252463579176e+09,NULL,NULL,NULL,'{"quantity":"chunks","value":1.0,"lower":0.0,"upper":2.0}',NULL,'{"type":"urn:waverisk:problem:toy_refusal","title":"Toy refusal","status":422,"detail":"Chunk 1 has no answer.","errors":[{"pointer":"","detail":"Chunk 1 has no answer."}]}');
INSERT INTO "jobs" VALUES('06631dd2d38aa000f96a4c05e2b0a918','me','/toy','1aca3885a54616690303ac2b0b48d78d04b972ad7b2c735bd933343fd00d64f1','dismissed',0.0,1.79782960254428815843e+09,1.79782960254434609416e+09,NULL,1.79782960257057476041e+09,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "jobs" VALUES('06631dd2d4401cbc90027da962f38c1c','me','/toy','93fe22062ec00959ff0df4bbb9216646578436ac8412395092629e757a52a8a6','running',50.0,1.79782960259074807169e+09,1.79782960261161255839e+09,1.79782960261092638969e+09,NULL,NULL,NULL,NULL,'{"quantity":"chunks","value":3.0,"lower":2.0,"upper":4.0}',NULL,NULL);
CREATE UNIQUE INDEX jobs_by_key ON jobs (owner, idempotency_key);
CREATE INDEX jobs_by_owner ON jobs (owner, id);
CREATE INDEX jobs_by_finish ON jobs (finished);
COMMIT;
