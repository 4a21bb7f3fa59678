FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.version=$VERSION" -o /collider ./cmd/collider \
 && mkdir /empty

# The image has no Java, so it needs NEO4J_URI.
FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build --chown=65532:65532 /empty /tmp
COPY --from=build /collider /collider
USER 65532:65532
ENV COLLIDER_LISTEN=0.0.0.0:8080
EXPOSE 8080
ENTRYPOINT ["/collider"]
CMD ["serve"]
