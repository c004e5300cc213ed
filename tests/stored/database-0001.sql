BEGIN TRANSACTION;
CREATE TABLE accounts (
	name VARCHAR(200) NOT NULL, 
	role VARCHAR(20) NOT NULL, 
	password_hash TEXT NOT NULL, 
	session_key VARCHAR(64) NOT NULL, 
	PRIMARY KEY (name)
);
INSERT INTO "accounts" VALUES('operator','operator','scrypt:32768:8:1$uEuiQFuLHgyl8GSa$7a4311901bc8836df0b2ca286ec5a34737bf6fea895824010de5edb3ff6436cf399101e5a9db28384667fb2a4a7b9e5c2a2ae2abe0252970152c8cdb64e099b0','0f72f31942d70f29d0ce8f77d64021eaeb911955ca334795');
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE entries (
	line VARCHAR(80) NOT NULL, 
	number INTEGER NOT NULL, 
	kind VARCHAR(20) NOT NULL, 
	body TEXT NOT NULL, 
	effect TEXT NOT NULL, 
	who VARCHAR(200) NOT NULL, 
	recorded_at DATETIME NOT NULL, 
	request_key VARCHAR(64), 
	request_digest VARCHAR(64), 
	PRIMARY KEY (line, number), 
	CONSTRAINT once_per_request UNIQUE (line, request_key), 
	FOREIGN KEY(line) REFERENCES lines ("key")
);
INSERT INTO "entries" VALUES('test-line',1,'event','{"at": "2025-06-23", "type": "count", "produced": 6400}','{"at": "2025-06-23T06:00:00", "before": null, "after": null, "done": false}','This computer','2026-12-20 07:10:31.188044',NULL,NULL);
INSERT INTO "entries" VALUES('test-line',2,'event','{"at": "2025-06-23", "type": "failure", "machine": "m2"}','{"at": "2025-06-23T06:00:00", "before": null, "after": null, "done": false}','This computer','2026-12-20 07:10:31.188448',NULL,NULL);
INSERT INTO "entries" VALUES('test-line',3,'event','{"at": "2025-06-23T06:00:00", "type": "slowdown", "machine": "m1", "percent": 9.0}','{"at": "2025-06-23T06:00:00", "before": null, "after": null, "done": false}','This computer','2026-12-20 07:10:31.205383',NULL,NULL);
INSERT INTO "entries" VALUES('test-line',4,'undo','{"entry": 3}','{"at": "2025-06-23T06:00:00", "before": null, "after": null, "done": false}','This computer','2026-12-20 07:10:31.212813',NULL,NULL);
INSERT INTO "entries" VALUES('test-line',5,'lock','{"on": true}','{"at": "2025-06-23T06:00:00", "before": null, "after": null, "done": false}','This computer','2026-12-20 07:10:31.220156',NULL,NULL);
INSERT INTO "entries" VALUES('test-line',6,'clock','{"to": "2025-06-24T06:00:00"}','{"at": "2025-06-24T06:00:00", "before": null, "after": null, "done": false}','This computer','2026-12-20 07:10:31.223697',NULL,NULL);
CREATE TABLE lines (
	"key" VARCHAR(80) NOT NULL, 
	created_at DATETIME NOT NULL, 
	base TEXT NOT NULL, 
	clock VARCHAR(20) NOT NULL, 
	request_key VARCHAR(64), 
	opening INTEGER NOT NULL, 
	head INTEGER NOT NULL, 
	epoch VARCHAR(32) NOT NULL, 
	PRIMARY KEY ("key")
);
INSERT INTO "lines" VALUES('test-line','2026-12-20 07:10:31.192016','{"format": 1, "line": {"name": "Test line", "sync_margin_s": 10.0, "machines": [{"id": "m1", "tool_price": 61.0, "labour_per_h": 35.0, "overtime_per_h": 45.0, "fixed_per_h": 28.0, "energy_per_kwh": 1.11, "states": [{"id": "1", "cycle_s": 106.0, "tool_life": 87.0, "power_kw": 4.44}, {"id": "2", "cycle_s": 73.0, "tool_life": 40.0, "power_kw": 4.58}, {"id": "3", "cycle_s": 100.0, "tool_life": 84.0, "power_kw": 4.75}, {"id": "4", "cycle_s": 105.0, "tool_life": 60.0, "power_kw": 4.02}, {"id": "5", "cycle_s": 43.0, "tool_life": 21.0, "power_kw": 5.74}, {"id": "6", "cycle_s": 55.0, "tool_life": 61.0, "power_kw": 6.89}, {"id": "7", "cycle_s": 44.0, "tool_life": 39.0, "power_kw": 7.35}, {"id": "8", "cycle_s": 117.0, "tool_life": 86.0, "power_kw": 4.28}, {"id": "9", "cycle_s": 67.0, "tool_life": 58.0, "power_kw": 5.74}, {"id": "10", "cycle_s": 69.0, "tool_life": 44.0, "power_kw": 4.91}, {"id": "11", "cycle_s": 55.0, "tool_life": 41.0, "power_kw": 6.19}, {"id": "12", "cycle_s": 59.0, "tool_life": 64.0, "power_kw": 6.85}, {"id": "13", "cycle_s": 78.0, "tool_life": 54.0, "power_kw": 4.74}, {"id": "14", "cycle_s": 124.0, "tool_life": 111.0, "power_kw": 4.43}]}, {"id": "m2", "tool_price": 45.0, "labour_per_h": 48.0, "overtime_per_h": 58.0, "fixed_per_h": 27.0, "energy_per_kwh": 1.11, "states": [{"id": "1", "cycle_s": 114.0, "tool_life": 116.0, "power_kw": 4.73}, {"id": "2", "cycle_s": 122.0, "tool_life": 70.0, "power_kw": 3.46}, {"id": "3", "cycle_s": 65.0, "tool_life": 64.0, "power_kw": 5.58}, {"id": "4", "cycle_s": 95.0, "tool_life": 67.0, "power_kw": 4.31}, {"id": "5", "cycle_s": 64.0, "tool_life": 72.0, "power_kw": 5.89}, {"id": "6", "cycle_s": 95.0, "tool_life": 115.0, "power_kw": 5.5}, {"id": "7", "cycle_s": 48.0, "tool_life": 48.0, "power_kw": 7.28}, {"id": "8", "cycle_s": 64.0, "tool_life": 53.0, "power_kw": 5.13}, {"id": "9", "cycle_s": 60.0, "tool_life": 60.0, "power_kw": 5.78}, {"id": "10", "cycle_s": 80.0, "tool_life": 65.0, "power_kw": 4.72}, {"id": "11", "cycle_s": 55.0, "tool_life": 52.0, "power_kw": 6.21}, {"id": "12", "cycle_s": 115.0, "tool_life": 88.0, "power_kw": 3.99}, {"id": "13", "cycle_s": 62.0, "tool_life": 59.0, "power_kw": 5.63}, {"id": "14", "cycle_s": 114.0, "tool_life": 92.0, "power_kw": 3.95}]}, {"id": "m3", "tool_price": 65.0, "labour_per_h": 33.0, "overtime_per_h": 43.0, "fixed_per_h": 24.0, "energy_per_kwh": 1.11, "states": [{"id": "1", "cycle_s": 103.0, "tool_life": 138.0, "power_kw": 4.97}, {"id": "2", "cycle_s": 102.0, "tool_life": 79.0, "power_kw": 4.03}, {"id": "3", "cycle_s": 68.0, "tool_life": 97.0, "power_kw": 6.58}, {"id": "4", "cycle_s": 79.0, "tool_life": 83.0, "power_kw": 5.44}, {"id": "5", "cycle_s": 72.0, "tool_life": 60.0, "power_kw": 5.04}, {"id": "6", "cycle_s": 76.0, "tool_life": 59.0, "power_kw": 4.44}, {"id": "7", "cycle_s": 70.0, "tool_life": 78.0, "power_kw": 5.65}, {"id": "8", "cycle_s": 52.0, "tool_life": 32.0, "power_kw": 4.82}, {"id": "9", "cycle_s": 101.0, "tool_life": 116.0, "power_kw": 4.54}, {"id": "10", "cycle_s": 56.0, "tool_life": 61.0, "power_kw": 5.93}, {"id": "11", "cycle_s": 47.0, "tool_life": 43.0, "power_kw": 6.35}, {"id": "12", "cycle_s": 96.0, "tool_life": 97.0, "power_kw": 4.78}, {"id": "13", "cycle_s": 84.0, "tool_life": 79.0, "power_kw": 4.86}, {"id": "14", "cycle_s": 51.0, "tool_life": 40.0, "power_kw": 5.64}]}, {"id": "m4", "tool_price": 63.0, "labour_per_h": 26.0, "overtime_per_h": 36.0, "fixed_per_h": 21.0, "energy_per_kwh": 1.11, "states": [{"id": "1", "cycle_s": 61.0, "tool_life": 48.0, "power_kw": 5.43}, {"id": "2", "cycle_s": 65.0, "tool_life": 48.0, "power_kw": 5.17}, {"id": "3", "cycle_s": 48.0, "tool_life": 46.0, "power_kw": 6.61}, {"id": "4", "cycle_s": 54.0, "tool_life": 31.0, "power_kw": 4.84}, {"id": "5", "cycle_s": 44.0, "tool_life": 38.0, "power_kw": 6.83}, {"id": "6", "cycle_s": 93.0, "tool_life": 100.0, "power_kw": 5.42}, {"id": "7", "cycle_s": 89.0, "tool_life": 68.0, "power_kw": 4.46}, {"id": "8", "cycle_s": 122.0, "tool_life": 125.0, "power_kw": 4.33}, {"id": "9", "cycle_s": 55.0, "tool_life": 39.0, "power_kw": 5.29}, {"id": "10", "cycle_s": 79.0, "tool_life": 60.0, "power_kw": 4.96}, {"id": "11", "cycle_s": 46.0, "tool_life": 30.0, "power_kw": 6.45}, {"id": "12", "cycle_s": 109.0, "tool_life": 86.0, "power_kw": 4.54}, {"id": "13", "cycle_s": 60.0, "tool_life": 69.0, "power_kw": 6.34}, {"id": "14", "cycle_s": 67.0, "tool_life": 56.0, "power_kw": 5.36}]}], "spares": [{"id": "s1", "tool_price": 62.0, "labour_per_h": 34.0, "overtime_per_h": 44.0, "fixed_per_h": 26.0, "energy_per_kwh": 1.11, "states": [{"id": "1", "cycle_s": 121.0, "tool_life": 133.0, "power_kw": 5.11}, {"id": "2", "cycle_s": 54.0, "tool_life": 40.0, "power_kw": 6.84}, {"id": "3", "cycle_s": 61.0, "tool_life": 39.0, "power_kw": 5.0}, {"id": "4", "cycle_s": 76.0, "tool_life": 52.0, "power_kw": 4.77}, {"id": "5", "cycle_s": 107.0, "tool_life": 103.0, "power_kw": 4.9}, {"id": "6", "cycle_s": 51.0, "tool_life": 36.0, "power_kw": 6.19}, {"id": "7", "cycle_s": 114.0, "tool_life": 90.0, "power_kw": 4.36}, {"id": "8", "cycle_s": 63.0, "tool_life": 52.0, "power_kw": 5.66}, {"id": "9", "cycle_s": 88.0, "tool_life": 57.0, "power_kw": 4.53}, {"id": "10", "cycle_s": 68.0, "tool_life": 48.0, "power_kw": 4.87}, {"id": "11", "cycle_s": 91.0, "tool_life": 94.0, "power_kw": 5.15}, {"id": "12", "cycle_s": 57.0, "tool_life": 69.0, "power_kw": 7.39}, {"id": "13", "cycle_s": 78.0, "tool_life": 74.0, "power_kw": 5.99}, {"id": "14", "cycle_s": 85.0, "tool_life": 64.0, "power_kw": 4.38}]}], "covers": [{"machine": "m2", "by": "m1", "mode": "second_shift"}, {"machine": "m2", "by": "m1", "mode": "merged", "handling_s": 6.0}, {"machine": "m2", "by": "m3", "mode": "merged", "states": [{"id": "1", "cycle_s": 105.0, "tool_life": 130.0, "power_kw": 5.14}, {"id": "2", "cycle_s": 109.0, "tool_life": 107.0, "power_kw": 4.5}, {"id": "3", "cycle_s": 114.0, "tool_life": 90.0, "power_kw": 3.89}, {"id": "4", "cycle_s": 101.0, "tool_life": 94.0, "power_kw": 4.51}, {"id": "5", "cycle_s": 115.0, "tool_life": 144.0, "power_kw": 4.43}, {"id": "6", "cycle_s": 126.0, "tool_life": 113.0, "power_kw": 3.93}, {"id": "7", "cycle_s": 126.0, "tool_life": 132.0, "power_kw": 4.37}, {"id": "8", "cycle_s": 91.0, "tool_life": 92.0, "power_kw": 4.92}]}, {"machine": "m2", "by": "s1", "mode": "spare"}, {"machine": "m4", "by": "m3", "mode": "second_shift"}]}, "order": {"quantity": 8000, "start": "2025-06-01", "due": "2025-06-30"}, "calendar": {"max_overtime_h": 4.0}}','own',NULL,2,6,'9f2ce806c0d74774baa59039420c1429');
CREATE TABLE secrets (
	name VARCHAR(40) NOT NULL, 
	value TEXT NOT NULL, 
	PRIMARY KEY (name)
);
CREATE TABLE tokens (
	name VARCHAR(200) NOT NULL, 
	role VARCHAR(20) NOT NULL, 
	token_hash VARCHAR(64) NOT NULL, 
	PRIMARY KEY (name)
);
CREATE TABLE trials (
	line VARCHAR(80) NOT NULL, 
	name VARCHAR(200) NOT NULL, 
	events TEXT NOT NULL, 
	who VARCHAR(200) NOT NULL, 
	PRIMARY KEY (line, name), 
	FOREIGN KEY(line) REFERENCES lines ("key")
);
INSERT INTO "trials" VALUES('test-line','Dearer energy','[{"type":"price","of":"energy","percent":40}]','operator');
COMMIT;
