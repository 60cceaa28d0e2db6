# Needs KEDA, and a Prometheus that scrapes the gateway. It keeps one worker for each waiting job and each busy slot.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata: { name: cellwright-exact }
spec:
  scaleTargetRef: { name: cellwright-exact }
  minReplicaCount: 1
  maxReplicaCount: 16
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus.monitoring.svc:9090
        query: max(cellwright_queue_depth{queue="exact"}) + max(cellwright_worker_slots_busy{queue="exact"})
        threshold: "1"
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata: { name: cellwright-heuristic }
spec:
  scaleTargetRef: { name: cellwright-heuristic }
  minReplicaCount: 1
  maxReplicaCount: 16
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus.monitoring.svc:9090
        query: max(cellwright_queue_depth{queue="heuristic"}) + max(cellwright_worker_slots_busy{queue="heuristic"})
        threshold: "1"
