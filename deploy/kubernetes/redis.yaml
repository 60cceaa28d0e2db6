apiVersion: apps/v1
kind: StatefulSet
metadata: { name: cellwright-redis }
spec:
  serviceName: cellwright-redis
  selector:
    matchLabels: { app: cellwright-redis }
  template:
    metadata:
      labels: { app: cellwright-redis }
    spec:
      securityContext: { runAsNonRoot: true, runAsUser: 999, fsGroup: 999 }
      containers:
        - name: redis
          image: redis:7-alpine
          args: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction]
          readinessProbe:
            exec: { command: [redis-cli, ping] }
          volumeMounts:
            - { name: data, mountPath: /data }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 10Gi }
---
apiVersion: v1
kind: Service
metadata: { name: cellwright-redis }
spec:
  clusterIP: None
  selector: { app: cellwright-redis }
  ports:
    - { port: 6379 }
---
# Redis has no password here, so only Cellwright's own pods may reach it.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: cellwright-redis }
spec:
  podSelector:
    matchLabels: { app: cellwright-redis }
  ingress:
    - from:
        - podSelector:
            matchLabels: { part-of: cellwright }
