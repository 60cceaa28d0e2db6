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
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, runAsUser: 999, fsGroup: 999, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: redis
          image: redis:7-alpine
          args: [redis-server, --appendonly, "yes", --appendfsync, always, --save, "",
                 --maxmemory, 2gb, --maxmemory-policy, noeviction]
          readinessProbe:
            # redis-cli exits with 0 even while Redis answers that it is loading.
            exec: { command: [sh, -c, "redis-cli ping | grep -q PONG"] }
            timeoutSeconds: 5
          # Twice maxmemory, since Redis forks to rewrite its log; all requested, so that a crowded node evicts it last.
          resources:
            requests: { cpu: 500m, memory: 4Gi }
            limits: { memory: 4Gi }
          securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: [ALL] } }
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
