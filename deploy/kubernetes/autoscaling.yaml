# Needs KEDA, and a Prometheus that scrapes the gateway. It keeps one worker for each step that waits or runs.
# KEDA's own Redis trigger sees only the waiting ones, and would remove workers as soon as all were busy.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata: { name: cellwright-exact }
spec:
  scaleTargetRef: { name: cellwright-exact }
  minReplicaCount: 1
  maxReplicaCount: 16
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        # Kubernetes may remove a busy pod before an idle one, so scale down seldom.
        scaleDown: { stabilizationWindowSeconds: 900 }
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus.monitoring.svc:9090
        query: max(cellwright_steps_waiting{queue="exact"}) + max(cellwright_worker_slots_busy{queue="exact"})
        threshold: "1"
        # Missing metrics are an error, which keeps the workers. By default they would count as no work.
        ignoreNullValues: "false"
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata: { name: cellwright-heuristic }
spec:
  scaleTargetRef: { name: cellwright-heuristic }
  minReplicaCount: 1
  maxReplicaCount: 16
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        # Kubernetes may remove a busy pod before an idle one, so scale down seldom.
        scaleDown: { stabilizationWindowSeconds: 900 }
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus.monitoring.svc:9090
        query: max(cellwright_steps_waiting{queue="heuristic"}) + max(cellwright_worker_slots_busy{queue="heuristic"})
        threshold: "1"
        # Missing metrics are an error, which keeps the workers. By default they would count as no work.
        ignoreNullValues: "false"
