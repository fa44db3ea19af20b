FROM python:3.11-slim-bookworm AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
COPY . .
RUN python -m venv /opt/crowdpath \
    && /opt/crowdpath/bin/pip install --constraint constraints.txt .

FROM python:3.11-slim-bookworm
# The OpenStreetMap reader links against the system's expat.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-log-init crowdpath \
    && install -d -o crowdpath -g crowdpath /data /var/cache/crowdpath
COPY --from=build /opt/crowdpath /opt/crowdpath
ENV PATH=/opt/crowdpath/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/var/cache/crowdpath \
    CROWDPATH_DB=/data/crowdpath.db
USER 10001:10001
WORKDIR /data
# Compile the kernels now. A host with another kind of processor compiles its own at the start.
RUN python -c "from crowdmodel.routing import warm_up; warm_up()"
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=120s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
ENTRYPOINT ["crowdpath"]
CMD ["serve", "--host", "0.0.0.0"]
