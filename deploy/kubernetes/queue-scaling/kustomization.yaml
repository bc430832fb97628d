# Scales on the number of queued requests as well as on CPU use, for a function that mostly waits for I/O.
# The cluster needs a metrics adapter, such as prometheus-adapter, that exposes shimmy_queue_length for each pod.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
patches:
  - target: { kind: HorizontalPodAutoscaler, name: evaluation }
    patch: |-
      - op: add
        path: /spec/metrics/-
        value:
          type: Pods
          pods:
            metric: { name: shimmy_queue_length }
            target: { type: AverageValue, averageValue: "4" }
