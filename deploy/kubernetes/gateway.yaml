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
      securityContext: { runAsNonRoot: true, runAsUser: 10001, seccompProfile: { type: RuntimeDefault } }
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
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          # A full store must not take the gateways out of the Service, or no one could delete jobs from it.
          readinessProbe:
            httpGet: { path: "/readyz?allow_full=true", port: http }
            timeoutSeconds: 5
          lifecycle:
            # Requests still arrive for a moment after a pod is told to stop.
            preStop:
              exec: { command: [sleep, "5"] }
          volumeMounts:
            - { name: authority, mountPath: /etc/cellwright, readOnly: true }
          resources:
            requests: { cpu: 250m, memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: [ALL] } }
      volumes:
        # For CELLWRIGHT_WEBHOOK_CA_FILE=/etc/cellwright/ca.pem: kubectl create configmap cellwright-ca --from-file=ca.pem
        - name: authority
          configMap: { name: cellwright-ca, optional: true }
---
apiVersion: v1
kind: Service
metadata: { name: cellwright-gateway }
spec:
  selector: { app: cellwright-gateway }
  ports:
    - { name: http, port: 8080, targetPort: http }
