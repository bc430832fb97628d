apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: evaluation
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: evaluation }
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 60 }
  behavior:
    # Students submit in bursts, so wait ten minutes before removing pods.
    scaleDown: { stabilizationWindowSeconds: 600 }
