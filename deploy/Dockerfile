# Build from the project's root: docker build -f deploy/Dockerfile -t cellwright:1.0.0 .
FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/cellwright && /opt/cellwright/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
COPY --from=build /opt/cellwright /opt/cellwright
ENV PATH=/opt/cellwright/bin:$PATH \
    CELLWRIGHT_CACHE_DIR=/var/cache/cellwright \
    CELLWRIGHT_DATA_DIR=/var/lib/cellwright \
    CELLWRIGHT_HOST=0.0.0.0
RUN useradd --uid 10001 --create-home cellwright && install -d -o cellwright /var/cache/cellwright /var/lib/cellwright
USER 10001
# On another kind of CPU than the one that built the image, a worker compiles again before it takes a job.
RUN cellwright compile
EXPOSE 8080
ENTRYPOINT ["cellwright"]
CMD ["serve"]
