BEGIN TRANSACTION;
CREATE TABLE accounts (
	name VARCHAR(200) NOT NULL, 
	role VARCHAR(20) NOT NULL, 
	password_hash TEXT NOT NULL, 
	session_key VARCHAR(64) NOT NULL, 
	PRIMARY KEY (name)
);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0002');
CREATE TABLE checkpoints (
	line VARCHAR(80) NOT NULL, 
	position INTEGER NOT NULL, 
	made_by VARCHAR(64) NOT NULL, 
	data BLOB NOT NULL, 
	PRIMARY KEY (line, position), 
	FOREIGN KEY(line) REFERENCES lines ("key")
);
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
INSERT INTO "entries" VALUES('rings',1,'event','{"at": "2025-06-02T06:00:00+02:00", "type": "plan", "states": {"m1": "1", "m2": "1"}}','{"at": "2025-06-02T06:00:00+02:00", "before": null, "after": {"cost": 4.949999999999999, "finish": "2025-06-13", "works": true}, "done": false, "changes": {"m1": {"by": "m1", "old": null, "new": {"id": "1", "cycle_s": 120.0, "tool_life": 50.0, "power_kw": 5.0}}, "m2": {"by": "m2", "old": null, "new": {"id": "1", "cycle_s": 60.0, "tool_life": 50.0, "power_kw": 5.0}}}}','Ann','2025-06-02 04:00:00.000000',NULL,NULL);
INSERT INTO "entries" VALUES('rings',17,'event','{"at": "2025-06-02T08:00:16+02:00", "type": "count", "produced": 119}','{"at": "2025-06-02T08:00:16+02:00", "before": {"cost": 4.949999999999999, "finish": "2025-06-13", "works": true}, "after": {"cost": 4.949999999999999, "finish": "2025-06-13", "works": true}, "done": false}','Ann','2025-06-02 06:00:16.000000',NULL,NULL);
INSERT INTO "entries" VALUES('rings',18,'event','{"at": "2025-06-02T08:05:16+02:00", "type": "scrap", "units": 3, "machine": "m2", "reason": "Burr"}','{"at": "2025-06-02T08:05:16+02:00", "before": {"cost": 4.949999999999999, "finish": "2025-06-13", "works": true}, "after": {"cost": 4.949999999999999, "finish": "2025-06-13", "works": true}, "done": false}','Ann','2025-06-02 06:05:16.000000',NULL,NULL);
INSERT INTO "entries" VALUES('rings',19,'event','{"at": "2025-06-02T08:10:16+02:00", "type": "failure", "machine": "m1", "reason": "Tool broke"}','{"at": "2025-06-02T08:10:16+02:00", "before": {"cost": 4.949999999999999, "finish": "2025-06-13", "works": true}, "after": {"cost": 4.949999999999999, "finish": "2025-06-30", "works": true}, "done": false}','Ann','2025-06-02 06:10:16.000000',NULL,NULL);
INSERT INTO "entries" VALUES('rings',20,'event','{"at": "2025-06-02T08:10:16+02:00", "from": "2025-06-03T07:00:00", "to": "2025-06-03T08:00:00", "type": "stop"}','{"at": "2025-06-02T08:10:16+02:00", "before": {"cost": 4.949999999999999, "finish": "2025-06-30", "works": true}, "after": {"cost": 4.949999999999999, "finish": "2025-06-30", "works": true}, "done": false}','Ann','2025-06-02 06:10:16.000000',NULL,NULL);
INSERT INTO "entries" VALUES('rings',21,'event','{"at": "2025-06-02T08:10:16+02:00", "from": "2025-06-07T06:00:00", "to": "2025-06-07T12:00:00", "type": "extra"}','{"at": "2025-06-02T08:10:16+02:00", "before": {"cost": 4.949999999999999, "finish": "2025-06-30", "works": true}, "after": {"cost": 4.949999999999999, "finish": "2025-06-27", "works": true}, "done": false}','Ann','2025-06-02 06:10:16.000000',NULL,NULL);
INSERT INTO "entries" VALUES('rings',22,'event','{"at": "2025-06-02T08:10:16+02:00", "type": "queue", "queue": [{"id": "2", "product": "B", "quantity": 500, "start": "2025-06-02", "due": "2025-06-06T12:00:00", "weight": 2.0}, {"id": "3", "product": "B", "quantity": 500, "start": "2025-06-02", "due": "2025-06-30", "weight": 2.0}], "need_by": "2025-06-27T12:00:00", "overtime": {"2025-06-03": 1.5}}','{"at": "2025-06-02T08:10:16+02:00", "before": {"cost": 4.949999999999999, "finish": "2025-06-27", "works": true}, "after": {"cost": 4.949999999999999, "finish": "2025-06-27", "works": false}, "done": false}','Ann','2025-06-02 06:10:16.000000',NULL,NULL);
INSERT INTO "entries" VALUES('rings',23,'event','{"at": "2025-06-02T08:20:16+02:00", "type": "switch", "id": "2"}','{"at": "2025-06-02T08:20:16+02:00", "before": {"cost": 4.949999999999999, "finish": "2025-06-27", "works": false}, "after": null, "done": false}','Ann','2025-06-02 06:20:16.000000',NULL,NULL);
INSERT INTO "entries" VALUES('rings',24,'event','{"at": "2025-06-02T08:20:16+02:00", "type": "plan", "states": {"m2": "b"}}','{"at": "2025-06-02T08:20:16+02:00", "before": null, "after": {"cost": 2.3972222222222226, "finish": "2025-06-02", "works": true}, "done": false, "changes": {"m2": {"by": "m2", "old": {"id": "1", "cycle_s": 60.0, "tool_life": 50.0, "power_kw": 5.0}, "new": {"id": "b", "cycle_s": 70.0, "tool_life": 40.0, "power_kw": 5.0}}}}','Ann','2025-06-02 06:20:16.000000',NULL,NULL);
INSERT INTO "entries" VALUES('rings',25,'done','{"plan": 24, "machine": "m2"}','{"at": "2025-06-02T08:20:16+02:00"}','Ann','2025-06-02 06:20:16.000000',NULL,NULL);
INSERT INTO "entries" VALUES('rings',26,'event','{"at": "2026-06-02T08:20:16+02:00", "type": "wear", "machine": "m2", "percent": 10.0}','{"at": "2026-06-02T08:20:16+02:00", "before": null, "after": null, "done": true}','Ann','2026-06-02 06:20:16.000000',NULL,NULL);
INSERT INTO "entries" VALUES('rings',27,'rewind','{"to": "2025-06-02T10:20:16+02:00"}','{"at": "2025-06-02T10:20:16+02:00", "before": {"cost": 2.3972222222222226, "finish": "2025-06-02", "works": true}, "after": {"cost": 2.5361111111111114, "finish": "2025-06-02", "works": true}, "done": false}','Ann','2025-06-02 08:20:16.000000',NULL,NULL);
CREATE TABLE lines (
	"key" VARCHAR(80) NOT NULL, 
	created_at DATETIME NOT NULL, 
	base TEXT NOT NULL, 
	clock VARCHAR(20) NOT NULL, 
	request_key VARCHAR(64), 
	opening INTEGER NOT NULL, 
	head INTEGER NOT NULL, 
	epoch VARCHAR(32) NOT NULL, packed INTEGER DEFAULT '0' NOT NULL, 
	PRIMARY KEY ("key")
);
INSERT INTO "lines" VALUES('rings','2026-12-21 03:48:21.772905','{"format": 1, "line": {"name": "Rings", "sync_margin_s": null, "machines": [{"id": "m1", "tool_price": 50.0, "labour_per_h": 36.0, "overtime_per_h": 72.0, "fixed_per_h": 18.0, "energy_per_kwh": 1.0, "mtbf_h": 200.0, "mttr_h": 2.0, "count": 2, "reset_cost": 20.0, "states": [{"id": "1", "cycle_s": 120.0, "tool_life": 50.0, "power_kw": 5.0}, {"id": "2", "cycle_s": 100.0, "tool_life": 24.0, "power_kw": 6.4}]}, {"id": "m2", "tool_price": 50.0, "labour_per_h": 36.0, "overtime_per_h": 72.0, "fixed_per_h": 18.0, "energy_per_kwh": 1.0, "states": [{"id": "1", "cycle_s": 60.0, "tool_life": 50.0, "power_kw": 5.0}, {"id": "2", "cycle_s": 50.0, "tool_life": 24.0, "power_kw": 6.4}]}], "products": [{"id": "A", "name": "Ring"}, {"id": "B", "states": {"m1": null, "m2": [{"id": "b", "cycle_s": 70.0, "tool_life": 40.0, "power_kw": 5.0}]}, "requirements": {"cycle_s": [null, 80.0]}}], "changeover_h": 1.0, "changeovers": [{"from": "A", "to": "B", "hours": 0.5}], "failure_reasons": ["Tool broke"]}, "order": {"id": "1", "product": "A", "quantity": 8000, "start": "2025-06-01", "due": "2025-06-30"}, "calendar": {"max_overtime_h": 2.0, "country": "PL", "time_zone": "Europe/Warsaw", "shifts": [{"name": "Early", "days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "14:00", "breaks": [["09:30", "10:00"]]}, {"name": "Night", "days": ["mon", "tue", "wed", "thu"], "start": "22:00", "end": "06:00"}]}, "requirements": {"minimise": "order_cost", "min_on_time": 0.8}, "queue": [{"id": "2", "product": "B", "quantity": 500, "start": "2025-06-02", "due": "2025-06-06T12:00:00", "weight": 2.0}]}','real',NULL,0,27,'dea7513add0e4142829f07b1bd2a2290',16);
CREATE TABLE packs (
	line VARCHAR(80) NOT NULL, 
	last INTEGER NOT NULL, 
	first INTEGER NOT NULL, 
	data BLOB NOT NULL, 
	PRIMARY KEY (line, last), 
	FOREIGN KEY(line) REFERENCES lines ("key")
);
INSERT INTO "packs" VALUES('rings',8,2,X'FD377A585A000004E6D6B446020021010C0000008F98419CE0097000D75D002D96C046A10AD6F42D91FE6F7983E087DD47B104A64BA45CA3BE46D809F23D34990F036BF51E41C6176B1D99A31759C1521BF81924DAC1D3093802025369C2F43C9A9B6BEA0D28A9DD58AC433CD07F1F27E265C8C1575D3B0F59F06C3C0D607FD8E9948539D812405E724D334B72924BC1EC28C78730ADE14A829F605CEE2A5893DE9C442F2011B0E8BBE673EA62227F9EFE3B8240EE49046B210C39E233AC29EA0A19CC5EED037247B9D440204EF6243E2C654ACD9CB58FD3F4E44F7A2D137AAAB8655592CCDD3988B7E02CAB86A0319113CB3468C50000000A5A65B15C9B21B40001F301F112000006904B4CB1C467FB020000000004595A');
INSERT INTO "packs" VALUES('rings',16,9,X'FD377A585A000004E6D6B446020021010C0000008F98419CE00AC800E65D002D96C046A10AD6F42D91FE6F7983E087DD47B104A64BA45CA3BE46D809F23D41C5BEF6099DAD27BCDB22005A4FFA200FD9C24157469F500D9BE5C9CECCBEA0ADB713A014A089107A509F7512DAE585FA3A287F1F3C9D561BDD60E7264E5FEBF7C47062E4991A97B208D3C3B2CEFADB4B733975E304BBF736D7176C0DA776E7BDE8D667AFCBC27D1B2DA162D086CCC17199255FE750900DCBE70F707D91B1944128AA1A642F680019880F95A75069CB33174C3E1E55583140C37BF0761B58BFC25FE06480635BFAF02FE501E83AC3645C841ECDDB191D7189B2813796EBDB7483E7B229BEE0000000000AA4DF0A12E01C9600018202C915000079F245FBB1C467FB020000000004595A');
CREATE TABLE remembered (
	"key" VARCHAR(400) NOT NULL, 
	value TEXT NOT NULL, 
	PRIMARY KEY ("key")
);
INSERT INTO "remembered" VALUES('tools/rings/m2','{"tools": []}');
CREATE TABLE secrets (
	name VARCHAR(40) NOT NULL, 
	value TEXT NOT NULL, 
	PRIMARY KEY (name)
);
CREATE TABLE sign_outs (
	cookie VARCHAR(64) NOT NULL, 
	at DATETIME NOT NULL, 
	PRIMARY KEY (cookie)
);
CREATE TABLE sources (
	line VARCHAR(80) NOT NULL, 
	machine VARCHAR(100) NOT NULL, 
	unit INTEGER NOT NULL, 
	settings TEXT NOT NULL, 
	secret TEXT NOT NULL, 
	checkpoint TEXT NOT NULL, 
	who VARCHAR(200) NOT NULL, 
	PRIMARY KEY (line, machine, unit), 
	FOREIGN KEY(line) REFERENCES lines ("key")
);
INSERT INTO "sources" VALUES('rings','m2',0,'{"kind": "mqtt", "url": "mqtt://127.0.0.1:1883", "username": "board", "count": "plant/m2/parts"}','{"password": "made up"}','{"tracker":{"counter":{"levels":[],"changed_at":0.0,"burst_since":0.0,"in_hand":false},"stopwatch":{"read_at":null,"part_at":null,"running_s":0.0,"stopped_s":0.0,"metered_s":0.0,"kilojoules":0.0},"parts":0,"reported":"unknown","program":"","power_kw":null,"time":0.0,"counter_read_at":0.0,"counter_unavailable":false,"counter_lost":false,"silent_since":null,"stopped_since":null,"fault_since":null,"had_fault":false,"running_since":null,"last_stop":null,"cycles":[],"made":[],"stops":[]},"bookmark":{},"counting_since":null,"has_counted":true,"batch":"","batch_parts":[],"setting":"","setting_since":0.0,"measured":{},"off_pace_since":null,"dismissed":{}}','Ann');
CREATE TABLE stops (
	line VARCHAR(80) NOT NULL, 
	machine VARCHAR(100) NOT NULL, 
	unit INTEGER NOT NULL, 
	since BIGINT NOT NULL, 
	until BIGINT NOT NULL, 
	kind VARCHAR(20) NOT NULL, 
	PRIMARY KEY (line, machine, unit, since), 
	FOREIGN KEY(line) REFERENCES lines ("key")
);
INSERT INTO "stops" VALUES('rings','m2',0,1748840400,1748840700,'fault');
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
CREATE INDEX stops_by_end ON stops (line, until);
COMMIT;
