apiVersion: v1
kind: Service
metadata:
  name: evaluation
spec:
  selector: { app: evaluation }
  ports:
    - { name: http, port: 80, targetPort: http }
