FROM gcr.io/oss-fuzz-base/base-builder
COPY . $SRC/heapproof
WORKDIR $SRC/heapproof
COPY .clusterfuzzlite/build.sh $SRC/
