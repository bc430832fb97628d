# Also scales on the queue, which suits a function that waits instead of computing.
# The cluster needs an adapter that offers shimmy_queue_length as a metric of each pod.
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
