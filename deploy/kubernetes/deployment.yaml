apiVersion: apps/v1
kind: Deployment
metadata:
  name: objserver
  labels:
    app.kubernetes.io/name: objserver
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: objserver
  strategy:
    rollingUpdate:
      maxUnavailable: 0
      maxSurge: 1
  template:
    metadata:
      labels:
        app.kubernetes.io/name: objserver
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # their variables would start with OBJSERVER_ too
      terminationGracePeriodSeconds: 35 # 5 s before the signal, and 25 s for requests under way
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: objserver
      containers:
        - name: objserver
          image: objserver
          env:
            # Required, or each pod would have an embedded store of its own.
            - name: OBJSERVER_MONGO_URI
              valueFrom:
                secretKeyRef: {name: objserver, key: OBJSERVER_MONGO_URI}
            - name: OBJSERVER_ADMIN_PASSWORD
              valueFrom:
                secretKeyRef: {name: objserver, key: OBJSERVER_ADMIN_PASSWORD}
            - name: OBJSERVER_METRICS_LISTEN
              value: ":9464"
            # The network of the Ingress's pods. Without it, all callers share one limit on failed sign-ins.
            - name: OBJSERVER_TRUSTED_PROXY
              value: ""
            - name: GOMEMLIMIT
              value: 1600MiB
          ports:
            - {name: http, containerPort: 8080}
            - {name: metrics, containerPort: 9464}
          # A start can take long: it first settles a type change that was under way.
          startupProbe:
            httpGet: {path: /@health, port: http}
            periodSeconds: 2
            failureThreshold: 300
          # Not @ready: no restart brings MongoDB back.
          livenessProbe:
            httpGet: {path: /@health, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /@ready, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
            failureThreshold: 4 # outlasts an election, during which requests wait
          lifecycle:
            preStop:
              sleep: {seconds: 5} # while the Service drops the pod; needs Kubernetes 1.30
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp # exports and backups are spooled here
          emptyDir: {}
