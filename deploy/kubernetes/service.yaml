apiVersion: v1
kind: Service
metadata:
  name: objserver
  labels:
    app.kubernetes.io/name: objserver
spec:
  selector:
    app.kubernetes.io/name: objserver
  ports:
    - {name: http, port: 80, targetPort: http}
