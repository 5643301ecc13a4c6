#!/usr/bin/env bash
# Checks the deployment files as far as that goes without a container engine or a cluster.
# It is `make check-deploy`; docs/development.md lists what it needs.
set -euo pipefail
cd "$(dirname "$0")/.."

port=${PORT:-18080} # objserver's, on loopback; nginx takes the next
work=$(mktemp -d)
started=()
clean_up() {
	((${#started[@]} == 0)) || kill "${started[@]}" 2>/dev/null || true
	wait
	rm -rf "$work"
}
trap clean_up EXIT

fail() {
	echo "FAIL: $*" >&2
	exit 1
}

# eventually COMMAND... gives it 30 s to succeed.
eventually() {
	for _ in {1..150}; do
		"$@" >/dev/null 2>&1 && return
		sleep 0.2
	done
	fail "$*"
}

check_containers() {
	hadolint Dockerfile
	docker-compose config --quiet
	kubernetes-validate --strict --quiet deploy/kubernetes/{deployment,service,disruption-budget}.yaml
}

check_systemd() {
	sed "s|/usr/bin/objserver|$PWD/bin/objserver|" deploy/systemd/objserver.service >"$work/objserver.service"
	local said # since it only warns of a key that it does not know
	said=$(systemd-analyze verify --man=no "$work/objserver.service" 2>&1) || fail "$said"
	[[ $said != *objserver.service* ]] || fail "$said"
}

check_monitoring() {
	promtool check rules deploy/prometheus/alerts.yml
	promtool test rules deploy/prometheus/alerts_test.yml
	# The dashboard's queries are parsed as rules.
	jq '{groups: [{name: "dashboard", rules: [.panels[].targets[].expr | gsub("\\$__rate_interval"; "5m")]
		| to_entries | map({record: "query\(.key)", expr: .value})}]}' deploy/grafana/objserver.json >"$work/dashboard.yml"
	promtool check rules "$work/dashboard.yml"
}

start_behind_nginx() {
	OBJSERVER_ADMIN_PASSWORD=$password bin/objserver serve --data "$work/data" --mongo-uri '' \
		--listen "127.0.0.1:$port" --trusted-proxy 127.0.0.1 --log-level warn >"$work/objserver.log" &
	started+=($!)
	eventually grep -q listening "$work/objserver.log"
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1 \
		-keyout "$work/key.pem" -out "$work/fullchain.pem" 2>/dev/null
	sed "s|127.0.0.1:8080|127.0.0.1:$port|; s|listen 443|listen 127.0.0.1:$((port + 1))|; s|/etc/ssl/objserver|$work|" \
		deploy/nginx/objserver.conf >"$work/site.conf"
	cat >"$work/nginx.conf" <<-END
		daemon off;
		pid nginx.pid;
		events {}
		http {
			access_log off;
			$(printf '%s_temp_path temp; ' client_body proxy fastcgi uwsgi scgi)
			include site.conf;
		}
	END
	nginx -p "$work" -e stderr -c nginx.conf &
	started+=($!)
	eventually through /@ready
}

# through PATH ARGUMENT... makes a request by way of nginx.
through() {
	curl -fsS --noproxy '*' --max-time 120 --cacert "$work/fullchain.pem" -u "admin:$password" "https://127.0.0.1:$((port + 1))$1" "${@:2}"
}

check_nginx() {
	password=$(openssl rand -hex 16)
	start_behind_nginx

	through /@changes --no-buffer >"$work/feed" 2>/dev/null &
	eventually grep -q listening "$work/feed"
	[[ $(through /a%20b+%25c -X PUT -d '{}' | jq -r ._name) == 'a b+%c' ]] || fail "a name was changed on the way"
	eventually grep -q '"create"' "$work/feed"

	head -c 200M /dev/urandom >"$work/large"
	through /large/@file --upload-file "$work/large" >/dev/null
	through /large/@file | cmp - "$work/large"

	through "/@items?where.a=$(printf '%030000d' 0)x" >/dev/null
	through /@login -i -H "Origin: https://127.0.0.1:$((port + 1))" -d "{\"user\": \"admin\", \"password\": \"$password\"}" >"$work/login"
	grep -qi '^set-cookie:.*; Secure' "$work/login" || fail "the cookie is not Secure"
}

for part in containers systemd monitoring nginx; do
	"check_$part"
	echo "ok: $part"
done
