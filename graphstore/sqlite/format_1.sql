-- Times are milliseconds since the epoch. NULL is a figure that was not reported.
CREATE TABLE venues (
    venue TEXT PRIMARY KEY,
    head TEXT NOT NULL
);
CREATE TABLE blobs (
    venue TEXT NOT NULL,
    kind TEXT NOT NULL,
    key INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (venue, kind, key)
);
CREATE TABLE flow_reports (
    venue TEXT NOT NULL,
    time INTEGER NOT NULL,
    door TEXT NOT NULL,
    forward REAL,
    backward REAL,
    forwardTotal REAL,
    backwardTotal REAL,
    PRIMARY KEY (venue, time, door)
) WITHOUT ROWID;
CREATE INDEX flow_reports_by_place ON flow_reports (venue, door, time);
CREATE TABLE population_reports (
    venue TEXT NOT NULL,
    time INTEGER NOT NULL,
    partition TEXT NOT NULL,
    count REAL,
    PRIMARY KEY (venue, time, partition)
) WITHOUT ROWID;
CREATE INDEX population_reports_by_place ON population_reports (venue, partition, time)
