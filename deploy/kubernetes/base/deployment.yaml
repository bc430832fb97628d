apiVersion: apps/v1
kind: Deployment
metadata:
  name: evaluation
spec:
  # `replicas` is omitted, because the autoscaler sets it.
  selector:
    matchLabels: { app: evaluation }
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 25% }
  template:
    metadata:
      labels: { app: evaluation }
    spec:
      # The sum of the shutdown delay and the three timeouts under `env` (50 s), plus a margin of 10 s.
      terminationGracePeriodSeconds: 60
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65534
        runAsGroup: 65534
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: evaluation }
      containers:
        - name: function
          image: evaluation-function
          imagePullPolicy: IfNotPresent
          ports:
            - { name: http, containerPort: 8080 }
          env:
            - { name: SHUTDOWN_DELAY, value: 10s }
            - { name: QUEUE_TIMEOUT, value: 20s }
            - { name: FUNCTION_WORKER_SEND_TIMEOUT, value: 15s }
            - { name: FUNCTION_WORKER_STOP_TIMEOUT, value: 5s }
            # One worker process for each requested core. The pod has no CPU limit, so by default shimmy would
            # count all of the node's cores.
            - { name: FUNCTION_MIN_PROCS, value: "2" }
            - { name: FUNCTION_MAX_PROCS, value: "2" }
            - { name: LOG_FORMAT, value: production }
            - name: AUTH_KEY
              valueFrom:
                secretKeyRef: { name: evaluation, key: auth-key }
          resources:
            requests: { cpu: "2", memory: 512Mi }
            limits: { memory: 1Gi }
          livenessProbe:
            httpGet: { path: /health, port: http }
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /ready, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 2
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: tmp
          emptyDir: { sizeLimit: 512Mi }
