# Two coordinators, one active and one standing by, and any number of workers. Bring a PostgreSQL service named postgres,
# push the image where the cluster can pull it, then:
#   clusteropt certs --out certs --host clusteropt
#   kubectl create secret generic clusteropt-coordinator --from-file=certs/coordinator
#   kubectl create secret generic clusteropt-worker --from-file=certs/worker
#   kubectl create secret generic clusteropt-database --from-literal=password="$(cat PASSWORD_FILE)"
#   kubectl apply -f kubernetes.yaml
# Only the active coordinator is ready, so this service always leads to it.
apiVersion: v1
kind: Service
metadata: {name: clusteropt}
spec:
  selector: {app: clusteropt-coordinator}
  ports: [{name: api, port: 8053}, {name: cluster, port: 4053}]
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: coordinator}
spec:
  replicas: 2
  # The standby never becomes ready, so a rolling update would wait for ever. A new image replaces both at once.
  strategy: {type: Recreate}
  selector: {matchLabels: {app: clusteropt-coordinator}}
  template:
    metadata: {labels: {app: clusteropt-coordinator}}
    spec:
      containers:
        - name: coordinator
          image: clusteropt:1.2.0
          args: [coordinator, --bind, "0.0.0.0:4053", --advertise, clusteropt, --http, "0.0.0.0:8053",
            --db, "postgres://clusteropt@postgres:5432/clusteropt", --tls, /certs/coordinator, --token-file, /certs/coordinator/token]
          env:
            - {name: PGPASSWORD, valueFrom: {secretKeyRef: {name: clusteropt-database, key: password}}}
          livenessProbe: {httpGet: {path: /health, port: 8053, scheme: HTTPS}, initialDelaySeconds: 20, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /ready, port: 8053, scheme: HTTPS}, periodSeconds: 2, timeoutSeconds: 5}
          resources: {requests: {cpu: "1", memory: 1Gi}}
          volumeMounts: [{name: certs, mountPath: /certs/coordinator, readOnly: true}]
      volumes: [{name: certs, secret: {secretName: clusteropt-coordinator}}]
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: worker}
spec:
  replicas: 4
  selector: {matchLabels: {app: clusteropt-worker}}
  template:
    metadata: {labels: {app: clusteropt-worker}}
    spec:
      containers:
        - name: worker
          image: clusteropt:1.2.0
          args: [worker, --join, "clusteropt:4053", --tls, /certs/worker]
          # A worker starts one thread for each CPU of its limit.
          resources: {limits: {cpu: "4", memory: 2Gi}}
          volumeMounts: [{name: certs, mountPath: /certs/worker, readOnly: true}]
      volumes: [{name: certs, secret: {secretName: clusteropt-worker}}]
