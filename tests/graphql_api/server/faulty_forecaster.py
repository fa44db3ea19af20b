from crowdmodel.forecasters import RecentMean


class Faulty(RecentMean):
    """Somebody's own forecaster, which fails on a large count with words not meant for others."""

    def rates(self, history, time, zone):
        if (history.counts > 100).any():
            raise RuntimeError("MATCH (secret) RETURN password")
        return super().rates(history, time, zone)
