# The public image runs as root, and has no data folder that another user could write.
ARG NATS_IMAGE=nats:2.15.3-alpine

FROM ${NATS_IMAGE}
COPY --chown=10001:10001 single.conf cluster.conf start.sh /etc/nats/
RUN mkdir -p /data && chown 10001:10001 /data
USER 10001:10001
HEALTHCHECK --interval=10s --timeout=10s --start-period=2m CMD ["wget", "-qO", "/dev/null", "http://127.0.0.1:8222/healthz"]
ENTRYPOINT ["sh", "/etc/nats/start.sh"]
CMD ["--config", "/etc/nats/single.conf"]
