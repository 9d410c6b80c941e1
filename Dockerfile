FROM python:3.11-slim AS build
WORKDIR /source
RUN python -m venv /opt/waverisk
COPY requirements/image.txt requirements.txt
RUN /opt/waverisk/bin/pip install --no-cache-dir -r requirements.txt
COPY pyproject.toml README.md ./
COPY app app
RUN /opt/waverisk/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home waverisk && install -d -o waverisk /data
COPY --from=build /opt/waverisk /opt/waverisk
ENV PATH=/opt/waverisk/bin:$PATH WAVERISK_HOST=0.0.0.0 WAVERISK_PORT=8000 WAVERISK_DATA_DIR=/data
USER 10001
VOLUME /data
EXPOSE 8000
HEALTHCHECK --start-period=20s CMD ["python", "-c", "import os, urllib.request; urllib.request.urlopen(f'http://127.0.0.1:{os.environ[\"WAVERISK_PORT\"]}/healthz', timeout=5)"]
CMD ["waverisk", "serve"]
