BEGIN TRANSACTION;
CREATE TABLE designs (
    id INTEGER PRIMARY KEY,
    toml TEXT NOT NULL
);
INSERT INTO "designs" VALUES(1,'# Edit freely, then run `printmap study update` or `serve`. Paths start from this folder.
format_version = 1
seed = 1                    # every order, side and blind code follows from it
title = "A study in format version 1, answered by simulated observers"  # observers see it: name no method
sitting = "screen"          # screen, hardcopy, tuning
question = "closeness"      # closeness, preference
show_original = true
design = "all-pairs"        # all-pairs, adaptive
repeats = 1                 # how often an observer judges a pair; if adaptive, at most
trials = 0                  # adaptive: for each image and observer; 0 for one a condition and repeat
printer = "coated"          # a name from `printmap printers`, or a profile
display = "srgb"            # the colour space of the pictures on screen: a name or a profile
size = 600                  # their longest side, in pixels
pause_ms = 500              # the gray between trials
instructions = ""           # shown after the standard ones
viewing = ""                # your display, light box and room, kept with every answer

[[images]]
name = "ramp"
file = "images/ramp.png"
kind = "photograph"         # photograph, graphic

[[conditions]]
name = "icc-relative"
method = "icc-relative"

[[conditions]]
name = "icc-perceptual"
method = "icc-perceptual"

[[conditions]]
name = "hpminde"
method = "hpminde"
');
CREATE TABLE observers (
    id INTEGER PRIMARY KEY,     -- with the seed, decides order and sides
    key TEXT NOT NULL UNIQUE,   -- known only to the observer's browser
    name TEXT NOT NULL UNIQUE,
    design INTEGER NOT NULL REFERENCES designs,
    started_at TEXT NOT NULL,
    details TEXT NOT NULL       -- JSON: the screen, and the stated viewing conditions
);
INSERT INTO "observers" VALUES(1,'11111111111111111111111111111111','simulated 1',1,'2026-12-21T06:54:48.766+00:00','{"stated_lighting": "dim"}');
INSERT INTO "observers" VALUES(2,'22222222222222222222222222222222','simulated 2',1,'2026-12-21T06:54:48.904+00:00','{"stated_lighting": "dim"}');
INSERT INTO "observers" VALUES(3,'33333333333333333333333333333333','simulated 3',1,'2026-12-21T06:54:49.064+00:00','{"stated_lighting": "dim"}');
INSERT INTO "observers" VALUES(4,'44444444444444444444444444444444','simulated 4',1,'2026-12-21T06:54:49.204+00:00','{"stated_lighting": "dim"}');
INSERT INTO "observers" VALUES(5,'55555555555555555555555555555555','simulated 5',1,'2026-12-21T06:54:49.388+00:00','{"stated_lighting": "dim"}');
INSERT INTO "observers" VALUES(6,'66666666666666666666666666666666','simulated 6',1,'2026-12-21T06:54:49.544+00:00','{"stated_lighting": "dim"}');
CREATE TABLE stimuli (
    image TEXT NOT NULL,
    condition TEXT NOT NULL,    -- empty for the original
    step INTEGER NOT NULL,      -- along the tuning range; else 0
    setting REAL,
    code TEXT NOT NULL UNIQUE,  -- stimuli/CODE.png, and prints/CODE.tif
    recipe TEXT NOT NULL,       -- JSON: all that decides its pixels
    digest TEXT NOT NULL,       -- SHA-256 of its pixels
    measures TEXT NOT NULL,     -- JSON
    made_by TEXT NOT NULL,      -- printmap's version
    PRIMARY KEY (image, condition, step)
);
INSERT INTO "stimuli" VALUES('ramp','',0,NULL,'L6L4','{"display": "srgb", "original": "125891535d142ef126e07acc89ffcc773c6a379afec374f4de93af00010101b3", "sitting": "screen", "size": 600}','55078f0f577954d129ff5df78c1affc1c5568f46791c18d0681e9b88e327d8db','{}','0.1.0');
INSERT INTO "stimuli" VALUES('ramp','icc-relative',0,NULL,'P6H3','{"display": "srgb", "enhance": "", "external": null, "method": "icc-relative", "original": "125891535d142ef126e07acc89ffcc773c6a379afec374f4de93af00010101b3", "printer": "coated", "sitting": "screen", "size": 600}','c313614beb2c7e1871195a10bf0875783f6dd52fbdc5057709654bffd9604dee','{"ciede2000_mean": 5.6702, "ciede2000_p95": 15.70932, "hue_error": 1.92933, "chroma_kept": 75.19838, "contrast_kept": 88.50149, "icid_style": 0.25035, "ink_mean": 134.72222, "ink_max": 193.33333}','0.1.0');
INSERT INTO "stimuli" VALUES('ramp','icc-perceptual',0,NULL,'U7Y3','{"display": "srgb", "enhance": "", "external": null, "method": "icc-perceptual", "original": "125891535d142ef126e07acc89ffcc773c6a379afec374f4de93af00010101b3", "printer": "coated", "sitting": "screen", "size": 600}','32501e4de5b743c4144b035b53997e14bf5b3c36092b650f73e958e5236920a0','{"ciede2000_mean": 5.29895, "ciede2000_p95": 15.61871, "hue_error": 2.23214, "chroma_kept": 76.42945, "contrast_kept": 90.03827, "icid_style": 0.25295, "ink_mean": 137.42647, "ink_max": 195.68627}','0.1.0');
INSERT INTO "stimuli" VALUES('ramp','hpminde',0,NULL,'M9M2','{"display": "srgb", "enhance": "", "external": null, "method": "hpminde", "original": "125891535d142ef126e07acc89ffcc773c6a379afec374f4de93af00010101b3", "printer": "coated", "sitting": "screen", "size": 600}','1a4ee0e288703a72045605713d7f342fc2c6e92eb81a58ace947952b601330be','{"ciede2000_mean": 6.95615, "ciede2000_p95": 19.54497, "hue_error": 2.78898, "chroma_kept": 79.81813, "contrast_kept": 82.4823, "icid_style": 0.38209, "ink_mean": 150.94771, "ink_max": 195.68627}','0.1.0');
CREATE TABLE study (
    id TEXT NOT NULL,           -- lets a browser tell two studies on one port apart
    token TEXT NOT NULL         -- kept, so that a link outlives a restart
);
INSERT INTO "study" VALUES('4e0825e873923b18','token-of-the-fixture');
CREATE TABLE trials (
    observer INTEGER NOT NULL REFERENCES observers,
    number INTEGER NOT NULL,    -- 0 is the practice
    task TEXT NOT NULL CHECK (task IN ('choice', 'tuning')),
    image TEXT NOT NULL,
    condition_a TEXT,           -- on the left; an adaptive pair is null until it is shown
    condition_b TEXT,
    step_a INTEGER,             -- of a tuning trial: the answer
    step_b INTEGER,
    start_step INTEGER,
    chosen TEXT CHECK (chosen IN ('a', 'b')),
    response_ms INTEGER,
    answered_at TEXT,
    view TEXT,                  -- JSON: the window at the time
    PRIMARY KEY (observer, number)
);
INSERT INTO "trials" VALUES(1,0,'choice','ramp','hpminde','icc-relative',0,0,NULL,'b',900,'2026-12-21T06:54:48.801+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(1,1,'choice','ramp','icc-relative','icc-perceptual',0,0,NULL,'a',900,'2026-12-21T06:54:48.824+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(1,2,'choice','ramp','hpminde','icc-relative',0,0,NULL,'a',900,'2026-12-21T06:54:48.852+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(1,3,'choice','ramp','icc-perceptual','hpminde',0,0,NULL,'a',900,'2026-12-21T06:54:48.880+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(2,0,'choice','ramp','icc-perceptual','icc-relative',0,0,NULL,'a',900,'2026-12-21T06:54:48.932+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(2,1,'choice','ramp','hpminde','icc-perceptual',0,0,NULL,'b',900,'2026-12-21T06:54:48.964+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(2,2,'choice','ramp','icc-perceptual','icc-relative',0,0,NULL,'b',900,'2026-12-21T06:54:48.990+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(2,3,'choice','ramp','icc-relative','hpminde',0,0,NULL,'b',900,'2026-12-21T06:54:49.020+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(3,0,'choice','ramp','icc-relative','icc-perceptual',0,0,NULL,'a',900,'2026-12-21T06:54:49.096+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(3,1,'choice','ramp','icc-perceptual','hpminde',0,0,NULL,'a',900,'2026-12-21T06:54:49.125+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(3,2,'choice','ramp','hpminde','icc-relative',0,0,NULL,'a',900,'2026-12-21T06:54:49.156+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(3,3,'choice','ramp','icc-relative','icc-perceptual',0,0,NULL,'a',900,'2026-12-21T06:54:49.184+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(4,0,'choice','ramp','icc-relative','hpminde',0,0,NULL,'b',900,'2026-12-21T06:54:49.232+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(4,1,'choice','ramp','hpminde','icc-perceptual',0,0,NULL,'a',900,'2026-12-21T06:54:49.260+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(4,2,'choice','ramp','icc-relative','hpminde',0,0,NULL,'a',900,'2026-12-21T06:54:49.280+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(4,3,'choice','ramp','icc-perceptual','icc-relative',0,0,NULL,'a',900,'2026-12-21T06:54:49.342+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(5,0,'choice','ramp','hpminde','icc-relative',0,0,NULL,'b',900,'2026-12-21T06:54:49.429+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(5,1,'choice','ramp','icc-relative','icc-perceptual',0,0,NULL,'b',900,'2026-12-21T06:54:49.456+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(5,2,'choice','ramp','hpminde','icc-relative',0,0,NULL,'a',900,'2026-12-21T06:54:49.485+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(5,3,'choice','ramp','icc-perceptual','hpminde',0,0,NULL,'a',900,'2026-12-21T06:54:49.512+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(6,0,'choice','ramp','icc-relative','hpminde',0,0,NULL,'a',900,'2026-12-21T06:54:49.587+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(6,1,'choice','ramp','icc-relative','hpminde',0,0,NULL,'a',900,'2026-12-21T06:54:49.608+00:00','{"fitted": "1"}');
INSERT INTO "trials" VALUES(6,2,'choice','ramp','hpminde','icc-perceptual',0,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "trials" VALUES(6,3,'choice','ramp','icc-perceptual','icc-relative',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE INDEX trials_by_image ON trials (image);
CREATE VIEW answers AS SELECT * FROM trials WHERE answered_at IS NOT NULL AND number > 0;
COMMIT;
PRAGMA user_version = 1;
