FROM python:3.11-slim

# Rasterio's wheel needs Expat. The fonts set Japanese, Chinese and Korean names in a PDF.
RUN apt-get update \
    && apt-get install -y --no-install-recommends libexpat1 fonts-ipafont-gothic fonts-wqy-microhei \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /app
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt

COPY app.py gunicorn.conf.py LICENSE ./
COPY assets assets
COPY callbacks callbacks
COPY gfl_core gfl_core
COPY layouts layouts
# The user cannot write here, so every job's process would compile the sources anew.
RUN python -m compileall -q .

RUN useradd --create-home --uid 10001 tailfuse && install -d -o tailfuse /data
USER tailfuse
# Two arenas keep the threads' freed memory from piling up.
ENV TAILFUSE_DATA_DIR=/data WEB_CONCURRENCY=2 MALLOC_ARENA_MAX=2
VOLUME /data
EXPOSE 8050
# A busy disk must not block the workers' heartbeat.
CMD ["gunicorn", "app:server", "--bind", "0.0.0.0:8050", "--worker-tmp-dir", "/dev/shm"]
