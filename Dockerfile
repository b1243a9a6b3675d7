# heapproof with all its tools, for systems that do not derive from Debian: see docs/install.md.
FROM debian:12-slim
COPY . /usr/src/heapproof
RUN apt-get update \
    && apt-get install -y --no-install-recommends make \
    && make -C /usr/src/heapproof packages-verify install \
    && rm -rf /var/lib/apt/lists/*
# In the mounted folder, the cache outlasts the container and can be written by any --user.
ENV HEAPPROOF_CACHE=/project/.heapproof-cache
WORKDIR /project
CMD ["heapproof", "--help"]
