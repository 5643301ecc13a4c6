FROM --platform=$BUILDPLATFORM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETOS TARGETARCH VERSION
RUN CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH \
    go build -trimpath -ldflags "-s -w -X main.release=$VERSION" -o /out/objserver ./cmd/objserver \
    && mkdir /out/empty

FROM scratch
# For TLS to MongoDB.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build --chown=65532:65532 /out/empty /data
COPY --from=build --chown=65532:65532 /out/empty /tmp
COPY --from=build /out/objserver /usr/bin/objserver
USER 65532:65532
# Configure it by variables rather than flags, so that the health check sees them too.
ENV OBJSERVER_LISTEN=:8080 OBJSERVER_DATA=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["/usr/bin/objserver", "health"]
ENTRYPOINT ["/usr/bin/objserver"]
CMD ["serve"]
