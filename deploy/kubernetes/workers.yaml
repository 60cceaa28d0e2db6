# The replicas are set by autoscaling.yaml. A pod sees all of its node's cores, so it is told how many are its own.
apiVersion: apps/v1
kind: Deployment
metadata: { name: cellwright-exact }
spec:
  selector:
    matchLabels: { app: cellwright-exact }
  template:
    metadata:
      labels: { app: cellwright-exact, part-of: cellwright }
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, runAsUser: 10001, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: worker
          image: cellwright:1.0.0
          args: [worker, --queue, exact, --slots, "1", --threads, "1"]
          env:
            - { name: CELLWRIGHT_REDIS_URL, value: "redis://cellwright-redis:6379/0" }
            - { name: CELLWRIGHT_PULSE_FILE, value: /tmp/pulse }
          livenessProbe:
            exec: { command: [sh, -c, "find /tmp/pulse -mmin -1 | grep -q ."] }
            initialDelaySeconds: 30
            periodSeconds: 30
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { memory: 5Gi }
          securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: [ALL] } }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: cellwright-heuristic }
spec:
  selector:
    matchLabels: { app: cellwright-heuristic }
  template:
    metadata:
      labels: { app: cellwright-heuristic, part-of: cellwright }
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, runAsUser: 10001, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: worker
          image: cellwright:1.0.0
          args: [worker, --queue, heuristic, --slots, "1", --threads, "2"]
          env:
            - { name: CELLWRIGHT_REDIS_URL, value: "redis://cellwright-redis:6379/0" }
            - { name: CELLWRIGHT_PULSE_FILE, value: /tmp/pulse }
          livenessProbe:
            exec: { command: [sh, -c, "find /tmp/pulse -mmin -1 | grep -q ."] }
            initialDelaySeconds: 30
            periodSeconds: 30
          resources:
            requests: { cpu: "2", memory: 1Gi }
            limits: { memory: 5Gi }
          securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: [ALL] } }
