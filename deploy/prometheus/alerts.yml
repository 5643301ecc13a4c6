# For rule_files. They expect each server's --metrics-listen to be scraped by a job named objserver.
groups:
  - name: objserver
    rules:
      - alert: ObjserverDown
        expr: up{job="objserver"} == 0 or absent(up{job="objserver"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: A server cannot be scraped.

      - alert: ObjserverNotReady
        expr: sum by (instance) (rate(objserver_requests_total{view="@ready", status="503"}[2m])) > 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: A server fails its probes of @ready, so it cannot reach the store.

      - alert: ObjserverUnavailable
        expr: |
          sum by (instance) (rate(objserver_requests_total{view!~"@ready|@health", status="503"}[5m]))
            / sum by (instance) (rate(objserver_requests_total{view!~"@ready|@health"}[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Over 5% of requests get 503. Look for an overload, a lost store or a full disk.

      - alert: ObjserverOverloaded
        expr: sum by (instance) (rate(objserver_refused_total[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: A server keeps turning requests away for lack of room.

      # The second half sees the first fault, with which the series begins.
      - alert: ObjserverFaults
        expr: |
          sum by (instance) (increase(objserver_requests_total{status="500"}[10m])) > 0
            or sum by (instance) (objserver_requests_total{status="500"} unless objserver_requests_total{status="500"} offset 10m)
        labels: {severity: warning}
        annotations:
          summary: A request got 500. Its cause is in that server's @errors and log.

      - alert: ObjserverSlow
        expr: |
          histogram_quantile(0.95, sum by (instance, le) (
            rate(objserver_request_duration_seconds_bucket{view=~"object|@items|@search|@geo|@update"}[5m]))) > 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Over 5% of plain reads, writes and queries take more than a second.

      - alert: ObjserverRestarting
        expr: changes(process_start_time_seconds{job="objserver"}[30m]) > 3
        labels: {severity: warning}
        annotations:
          summary: A server keeps restarting.

      - alert: ObjserverOutOfDescriptors
        expr: process_open_fds{job="objserver"} / process_max_fds{job="objserver"} > 0.8
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A server has used 80% of its file descriptors. Each connection takes one.
