# One image for the scheduler, the workers and the client. From the repository's root:
#     docker build --file deploy/Dockerfile --tag capri-dist .
FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/capri \
    && /opt/capri/bin/pip install --no-cache-dir --constraint constraints.txt '.[cluster]'

FROM python:3.11-slim
COPY --from=build /opt/capri /opt/capri
RUN useradd --uid 1000 capri && install --directory --owner capri /study
# /tmp is a home for any user that the container is run as.
ENV PATH=/opt/capri/bin:$PATH HOME=/tmp
# These keep a worker's memory flat over a long ensemble.
ENV DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED=False MALLOC_ARENA_MAX=1
USER 1000:1000
WORKDIR /study
CMD ["capri", "--help"]
