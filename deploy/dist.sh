#!/usr/bin/env bash
# Builds an archive for each OS/ARCH given, a .deb for each Linux among them, and their
# checksums, in dist/. It is `make dist`, and needs git, GNU tar, zip and dpkg-deb.
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

# The last tag, such as v1.2.0, and how far HEAD is from it.
describe() {
	git describe --tags --match 'v[0-9]*' --dirty 2>/dev/null ||
		echo "0.0.0-$(git rev-list --count HEAD)-g$(git describe --always --exclude '*' --dirty)"
}

version=${VERSION:-$(describe)}
version=${version#v}
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)}
dist=$PWD/dist
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# licences prints those of Go and of every module in the binary.
licences() {
	{
		echo "Go $(go env GOROOT)"
		go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/objserver | sort -u
	} | while read -r module folder; do
		printf '\n==== %s\n\n' "$module"
		find "$folder" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) -print0 |
			sort -z | xargs -0 -r cat
	done
}

# stage FOLDER puts the binary and the manual there.
stage() {
	mkdir -p "$1/docs"
	go build -trimpath -ldflags "-s -w -X main.release=$version" -o "$1/" ./cmd/objserver
	cp README.md "$1"
	cp docs/*.{md,png} "$1/docs"
	cp -r --parents api/openapi.yaml deploy/{systemd,kubernetes,nginx,prometheus,grafana} "$1"
	licences >"$1/third-party-licences.txt"
	chmod -R u=rwX,go=rX "$1"
	find "$1" -exec touch -d "@$SOURCE_DATE_EPOCH" {} +
}

# deb FOLDER packs what is staged there.
deb() {
	local root=$work/deb-$GOARCH ordered
	ordered=$(sed -E 's/-(alpha|beta|rc)/~\1/; s/-/+/g' <<<"$version") # as dpkg sorts them
	mkdir -p "$root"/{DEBIAN,usr/bin,usr/share/doc}
	cp -r "$1" "$root/usr/share/doc/objserver"
	mv "$root/usr/share/doc/objserver/objserver" "$root/usr/bin"
	install -D -m 644 deploy/systemd/objserver.service "$root/lib/systemd/system/objserver.service"
	install -D -m 600 deploy/systemd/objserver.env "$root/etc/default/objserver"
	install -m 755 deploy/debian/{postinst,prerm} "$root/DEBIAN"
	install -m 644 deploy/debian/conffiles "$root/DEBIAN"
	sed "s/@VERSION@/$ordered/; s/@ARCH@/$GOARCH/; s/@SIZE@/$(du -sk --apparent-size "$root" | cut -f1)/" \
		deploy/debian/control >"$root/DEBIAN/control"
	dpkg-deb --root-owner-group -Zgzip --build "$root" "$dist/objserver_${ordered}_$GOARCH.deb" >/dev/null
}

rm -rf "$dist"
mkdir "$dist"
for platform in "$@"; do
	export CGO_ENABLED=0 GOOS=${platform%/*} GOARCH=${platform#*/}
	name=objserver_${version}_${GOOS}_$GOARCH
	stage "$work/$name"
	if [[ $GOOS == windows ]]; then
		(cd "$work" && find "$name" | sort | TZ=UTC zip -qX -@ "$dist/$name.zip")
	else
		tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner -c "$name" | gzip -n >"$dist/$name.tar.gz"
	fi
	if [[ $GOOS == linux ]]; then
		deb "$work/$name"
	fi
done
cd "$dist"
sha256sum objserver_* | tee SHA256SUMS
