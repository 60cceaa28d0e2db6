# kubectl apply -k deploy
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - kubernetes/redis.yaml
  - kubernetes/gateway.yaml
  - kubernetes/workers.yaml
  - kubernetes/autoscaling.yaml
images:
  # Set newName to where you pushed the image that the Dockerfile builds.
  - { name: cellwright, newName: cellwright }
