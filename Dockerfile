# The full image has a compiler, which libsass needs on ARM: it has no wheel there.
FROM python:3.11 AS build
WORKDIR /app
COPY requirements.txt ./
RUN python -m venv venv && venv/bin/pip install --no-cache-dir -r requirements.txt

FROM python:3.11-slim
ENV PATH=/app/venv/bin:$PATH PYTHONUNBUFFERED=1 PORT=8000
WORKDIR /app
COPY --from=build /app/venv ./venv
COPY crt2power_core ./crt2power_core
COPY crt2power_app ./crt2power_app
COPY www ./www
RUN python -m compileall -q crt2power_core crt2power_app

USER 10001:10001
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['PORT']), timeout=4); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]
CMD ["python", "-m", "crt2power_app", "--host", "0.0.0.0", "--no-browser"]
