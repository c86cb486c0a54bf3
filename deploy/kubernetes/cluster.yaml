# A cluster for the Dask operator, with TLS. See docs/clusters.md.
# Replace both images by the name under which you pushed deploy/Dockerfile.
apiVersion: kubernetes.dask.org/v1
kind: DaskCluster
metadata:
  name: capri
spec:
  scheduler:
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, fsGroup: 1000}
      containers:
        - name: scheduler
          image: registry.example/capri-dist:latest
          args: [dask, scheduler, --protocol, tls, --host, 0.0.0.0, --port, "8786",
                 --no-dashboard, --dashboard-address, "0.0.0.0:8787"]
          env:
            - {name: DASK_DISTRIBUTED__COMM__REQUIRE_ENCRYPTION, value: "True"}
            - {name: DASK_DISTRIBUTED__COMM__TLS__CA_FILE, value: /certificates/ca.pem}
            - {name: DASK_DISTRIBUTED__COMM__TLS__SCHEDULER__CERT, value: /certificates/scheduler.pem}
            - {name: DASK_DISTRIBUTED__COMM__TLS__SCHEDULER__KEY, value: /certificates/scheduler.key}
            # The operator needs port 8787. It has no TLS, so it serves only the health check.
            - {name: DASK_DISTRIBUTED__SCHEDULER__HTTP__ROUTES, value: '["distributed.http.health"]'}
          ports:
            - {name: tcp-comm, containerPort: 8786, protocol: TCP}
            - {name: http-dashboard, containerPort: 8787, protocol: TCP}
          readinessProbe:
            httpGet: {port: http-dashboard, path: /health}
          resources:
            requests: {cpu: "1", memory: 2Gi}
          volumeMounts:
            - {name: tls, mountPath: /certificates, readOnly: true}
      volumes:
        - name: tls
          secret:
            secretName: capri-tls
            items:
              - {key: ca.pem, path: ca.pem}
              - {key: scheduler.pem, path: scheduler.pem}
              - {key: scheduler.key, path: scheduler.key}
    service:
      type: ClusterIP
      selector:
        dask.org/cluster-name: capri
        dask.org/component: scheduler
      ports:
        - {name: tcp-comm, port: 8786, targetPort: tcp-comm, protocol: TCP}
        - {name: http-dashboard, port: 8787, targetPort: http-dashboard, protocol: TCP}
  worker:
    replicas: 2
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, fsGroup: 1000}
      containers:
        - name: worker
          image: registry.example/capri-dist:latest
          args: [dask, worker, --name, $(DASK_WORKER_NAME), --nthreads, "1",
                 --no-dashboard, --dashboard-address, "127.0.0.1:0"]
          env:
            # Without this, the operator would set an address with tcp://.
            - {name: DASK_SCHEDULER_ADDRESS, value: "tls://capri-scheduler:8786"}
            - {name: DASK_DISTRIBUTED__COMM__REQUIRE_ENCRYPTION, value: "True"}
            - {name: DASK_DISTRIBUTED__COMM__TLS__CA_FILE, value: /certificates/ca.pem}
            - {name: DASK_DISTRIBUTED__COMM__TLS__WORKER__CERT, value: /certificates/worker.pem}
            - {name: DASK_DISTRIBUTED__COMM__TLS__WORKER__KEY, value: /certificates/worker.key}
          envFrom:
            # The credentials of the object store that ensembles write to.
            - secretRef: {name: capri-store, optional: true}
          resources:
            requests: {cpu: "1", memory: 2Gi}
          volumeMounts:
            - {name: tls, mountPath: /certificates, readOnly: true}
      volumes:
        - name: tls
          secret:
            secretName: capri-tls
            items:
              - {key: ca.pem, path: ca.pem}
              - {key: worker.pem, path: worker.pem}
              - {key: worker.key, path: worker.key}
