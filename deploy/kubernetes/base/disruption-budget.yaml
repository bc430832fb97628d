apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: evaluation
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: evaluation }
