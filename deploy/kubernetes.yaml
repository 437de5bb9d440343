# Two coordinators, one active and one standing by, and any number of workers. Bring a PostgreSQL service named postgres,
# push the image where the cluster can pull it, then:
#   clusteropt certs --out certs --host clusteropt --host clusteropt-standby
#   kubectl create secret generic clusteropt-coordinator --from-file=certs/coordinator
#   kubectl create secret generic clusteropt-worker --from-file=certs/worker
#   kubectl create secret generic clusteropt-database --from-literal=password="$(cat PASSWORD_FILE)"
#   kubectl apply -f kubernetes.yaml
# Either may be the active one, so clients name both: --url https://clusteropt:8053,https://clusteropt-standby:8053
# Each has a service of its own. Behind one service the standby would have to stay unready, and no rollout would ever end.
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
  replicas: 1
  strategy: {type: Recreate}
  selector: {matchLabels: {app: clusteropt-coordinator}}
  template:
    metadata: {labels: {app: clusteropt-coordinator}}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 1654, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: coordinator
          image: clusteropt:1.2.0
          args: [coordinator, --bind, "0.0.0.0:4053", --advertise, clusteropt, --http, "0.0.0.0:8053",
            --db, "postgres://clusteropt@postgres:5432/clusteropt", --tls, /certs/coordinator, --token-file, /certs/coordinator/token]
          env:
            - {name: PGPASSWORD, valueFrom: {secretKeyRef: {name: clusteropt-database, key: password}}}
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          livenessProbe: {httpGet: {path: /health, port: 8053, scheme: HTTPS}, initialDelaySeconds: 20, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /health, port: 8053, scheme: HTTPS}, periodSeconds: 2, timeoutSeconds: 5}
          resources: {requests: {cpu: "1", memory: 1Gi}}
          volumeMounts: [{name: certs, mountPath: /certs/coordinator, readOnly: true}]
      volumes: [{name: certs, secret: {secretName: clusteropt-coordinator}}]
---
apiVersion: v1
kind: Service
metadata: {name: clusteropt-standby}
spec:
  selector: {app: clusteropt-standby}
  ports: [{name: api, port: 8053}, {name: cluster, port: 4053}]
---
apiVersion: apps/v1
kind: Deployment
metadata: {name: standby}
spec:
  replicas: 1
  strategy: {type: Recreate}
  selector: {matchLabels: {app: clusteropt-standby}}
  template:
    metadata: {labels: {app: clusteropt-standby}}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 1654, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: coordinator
          image: clusteropt:1.2.0
          args: [coordinator, --bind, "0.0.0.0:4053", --advertise, clusteropt-standby, --http, "0.0.0.0:8053",
            --db, "postgres://clusteropt@postgres:5432/clusteropt", --tls, /certs/coordinator, --token-file, /certs/coordinator/token]
          env:
            - {name: PGPASSWORD, valueFrom: {secretKeyRef: {name: clusteropt-database, key: password}}}
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          livenessProbe: {httpGet: {path: /health, port: 8053, scheme: HTTPS}, initialDelaySeconds: 20, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /health, port: 8053, scheme: HTTPS}, periodSeconds: 2, timeoutSeconds: 5}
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
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 1654, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: worker
          image: clusteropt:1.2.0
          args: [worker, --join, "clusteropt:4053,clusteropt-standby:4053", --tls, /certs/worker]
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          # A worker starts one thread for each CPU of its limit.
          resources: {limits: {cpu: "4", memory: 2Gi}}
          volumeMounts: [{name: certs, mountPath: /certs/worker, readOnly: true}]
      volumes: [{name: certs, secret: {secretName: clusteropt-worker}}]
