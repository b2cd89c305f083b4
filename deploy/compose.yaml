# Two replicas behind nginx, at http://localhost:8080/crt2power/
services:
  app1: &app
    build: ..
    init: true
    restart: unless-stopped
  app2: *app
  proxy:
    image: nginx:stable-alpine
    restart: unless-stopped
    depends_on: [app1, app2]
    ports: ["8080:8080"]
    volumes: ["./nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
