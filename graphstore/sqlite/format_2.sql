-- From format 1. No stored row is rewritten, so it takes no time.
ALTER TABLE population_reports ADD COLUMN wait REAL;
CREATE TABLE population_samples (
    venue TEXT NOT NULL,
    time INTEGER NOT NULL,
    partition TEXT NOT NULL,
    mean REAL,
    peak REAL,
    wait REAL,
    peakWait REAL,
    PRIMARY KEY (venue, time, partition)
) WITHOUT ROWID;
CREATE INDEX population_samples_by_place ON population_samples (venue, partition, time)
