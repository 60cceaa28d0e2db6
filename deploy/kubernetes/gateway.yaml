# First: kubectl create secret generic cellwright --from-literal=CELLWRIGHT_API_KEYS=...
apiVersion: apps/v1
kind: Deployment
metadata: { name: cellwright-gateway }
spec:
  replicas: 2
  selector:
    matchLabels: { app: cellwright-gateway }
  template:
    metadata:
      labels: { app: cellwright-gateway, part-of: cellwright }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "8080" }
    spec:
      # Service links would set variables that look like our settings.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, runAsUser: 10001 }
      containers:
        - name: gateway
          image: cellwright:1.0.0
          args: [gateway]
          env:
            - { name: CELLWRIGHT_REDIS_URL, value: "redis://cellwright-redis:6379/0" }
          envFrom:
            - secretRef: { name: cellwright }
          ports:
            - { name: http, containerPort: 8080 }
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            initialDelaySeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 5
          resources:
            requests: { cpu: 250m, memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: [ALL] } }
---
apiVersion: v1
kind: Service
metadata: { name: cellwright-gateway }
spec:
  selector: { app: cellwright-gateway }
  ports:
    - { name: http, port: 8080, targetPort: http }
