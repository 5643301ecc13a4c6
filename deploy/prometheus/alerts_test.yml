# For `promtool test rules`. The server "bad" has every trouble, and "good" has none.
rule_files: [alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="objserver", instance="good"}', values: 1x30}
      - {series: 'up{job="objserver", instance="bad"}', values: 0x30}
      - {series: 'objserver_requests_total{job="objserver", instance="good", view="object", status="200"}', values: 0+100x30}
      - {series: 'objserver_requests_total{job="objserver", instance="bad", view="object", status="200"}', values: 0+100x30}
      - {series: 'objserver_requests_total{job="objserver", instance="good", view="object", status="503"}', values: 0+1x30}
      - {series: 'objserver_requests_total{job="objserver", instance="bad", view="object", status="503"}', values: 0+10x30}
      - {series: 'objserver_requests_total{job="objserver", instance="good", view="@ready", status="503"}', values: 1x30}
      - {series: 'objserver_requests_total{job="objserver", instance="bad", view="@ready", status="503"}', values: 0+6x30}
      - {series: 'objserver_requests_total{job="objserver", instance="good", view="object", status="500"}', values: 1x30}
      - {series: 'objserver_requests_total{job="objserver", instance="bad", view="object", status="500"}', values: _x25 1x5}
      - {series: 'objserver_request_duration_seconds_bucket{job="objserver", instance="good", view="object", le="0.512"}', values: 0+99x30}
      - {series: 'objserver_request_duration_seconds_bucket{job="objserver", instance="bad", view="object", le="0.512"}', values: 0+50x30}
      - {series: 'objserver_request_duration_seconds_bucket{job="objserver", instance="good", view="object", le="4.096"}', values: 0+100x30}
      - {series: 'objserver_request_duration_seconds_bucket{job="objserver", instance="bad", view="object", le="4.096"}', values: 0+100x30}
      - {series: 'objserver_request_duration_seconds_bucket{job="objserver", instance="good", view="object", le="+Inf"}', values: 0+100x30}
      - {series: 'objserver_request_duration_seconds_bucket{job="objserver", instance="bad", view="object", le="+Inf"}', values: 0+100x30}
      - {series: 'process_start_time_seconds{job="objserver", instance="good"}', values: 1x30}
      - {series: 'process_start_time_seconds{job="objserver", instance="bad"}', values: 1+60x30}
      - {series: 'process_open_fds{job="objserver", instance="good"}', values: 10x30}
      - {series: 'process_open_fds{job="objserver", instance="bad"}', values: 900x30}
      - {series: 'process_max_fds{job="objserver", instance="good"}', values: 1000x30}
      - {series: 'process_max_fds{job="objserver", instance="bad"}', values: 1000x30}
      - {series: 'objserver_refused_total{job="objserver", instance="good", limit="reads"}', values: 5x30}
      - {series: 'objserver_refused_total{job="objserver", instance="bad", limit="reads"}', values: 0+5x30}
    alert_rule_test:
      - alertname: ObjserverOverloaded
        eval_time: 30m
        exp_alerts:
          - exp_labels: {instance: bad, severity: warning}
            exp_annotations:
              summary: A server keeps turning requests away for lack of room.
      - alertname: ObjserverDown
        eval_time: 30m
        exp_alerts:
          - exp_labels: {instance: bad, job: objserver, severity: critical}
            exp_annotations:
              summary: A server cannot be scraped.
      - alertname: ObjserverNotReady
        eval_time: 30m
        exp_alerts:
          - exp_labels: {instance: bad, severity: critical}
            exp_annotations:
              summary: A server fails its probes of @ready, so it cannot reach the store.
      - alertname: ObjserverUnavailable
        eval_time: 30m
        exp_alerts:
          - exp_labels: {instance: bad, severity: critical}
            exp_annotations:
              summary: Over 5% of requests get 503. Look for an overload, a lost store or a full disk.
      - alertname: ObjserverFaults
        eval_time: 30m
        exp_alerts:
          - exp_labels: {instance: bad, severity: warning}
            exp_annotations:
              summary: A request got 500. Its cause is in that server's @errors and log.
      - alertname: ObjserverSlow
        eval_time: 30m
        exp_alerts:
          - exp_labels: {instance: bad, severity: warning}
            exp_annotations:
              summary: Over 5% of plain reads, writes and queries take more than a second.
      - alertname: ObjserverRestarting
        eval_time: 30m
        exp_alerts:
          - exp_labels: {instance: bad, job: objserver, severity: warning}
            exp_annotations:
              summary: A server keeps restarting.
      - alertname: ObjserverOutOfDescriptors
        eval_time: 30m
        exp_alerts:
          - exp_labels: {instance: bad, job: objserver, severity: warning}
            exp_annotations:
              summary: A server has used 80% of its file descriptors. Each connection takes one.
