apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: objserver
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: objserver
