# Two servers on a MongoDB replica set that you bring. Push the image, name it below, and then:
#
#     kubectl create secret generic objserver --from-env-file=objserver.env
#     kubectl apply -k deploy/kubernetes
#
# objserver.env holds OBJSERVER_MONGO_URI and OBJSERVER_ADMIN_PASSWORD. The Ingress must
# not buffer, or limit the size of bodies: see deploy/nginx.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - disruption-budget.yaml
images:
  - name: objserver
    newName: objserver
    newTag: 0.1.0
