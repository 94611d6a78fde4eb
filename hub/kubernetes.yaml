# Values for Zero to JupyterHub on Kubernetes, for a class of 200. Fill in each word in capitals.
# They are valid by the chart's own schema. No cluster has been run with them.
hub:
  concurrentSpawnLimit: 200 # a whole class logs in at once
  config:
    JupyterHub:
      authenticator_class: github # the chart's default would let anyone in
      shutdown_on_logout: true # so that the next login updates the course
    GitHubOAuthenticator: # its client_id and client_secret go in secret.yaml, which git ignores
      oauth_callback_url: https://HOST/hub/oauth_callback
    Authenticator:
      allow_all: false
      allow_existing_users: false
      allowed_users: [] # the class list goes in secret.yaml too
    Spawner:
      http_timeout: 300 # the update comes before the server answers
  extraConfig:
    still-listed: |
      from tornado.web import HTTPError

      def still_listed(spawner):
          if not (spawner.user.admin or spawner.user.name in spawner.authenticator.allowed_users):
              refusal = HTTPError(403)
              refusal.jupyterhub_message = "You are no longer on the class list. Your work is kept."
              raise refusal

      c.Spawner.pre_spawn_hook = still_listed

proxy:
  https:
    enabled: true
    hosts: [HOST]
    letsencrypt:
      contactEmail: YOU@HOST

singleuser:
  # Build it from the git address, since your own folder has the masters in it:
  # repo2docker --no-run --push --user-id 1000 --user-name jovyan --target-repo-dir /srv/course \
  #     --image-name REGISTRY/course:1 GIT_ADDRESS
  image:
    name: REGISTRY/course
    tag: "1"
  extraEnv:
    COURSE: /srv/course # with the git address here, a correction needs no new image
  cmd:
    - /bin/sh
    - -c
    - |
      cd "$HOME"
      timeout 120 coursekit update course --from "$COURSE"
      exec jupyterhub-singleuser "$@" \
        --MappingKernelManager.cull_idle_timeout=3600 --MappingKernelManager.cull_connected=True
    - start
  defaultUrl: /lab/tree/course/start.ipynb
  startTimeout: 600 # a new machine must first fetch the image
  memory: # 120 GB in all are set aside
    guarantee: 600M
    limit: 2G
  cpu: # and 16 cores
    guarantee: 0.08
    limit: 1
  storage:
    type: dynamic
    capacity: 2Gi

# Stop a student's server after an idle hour, and after twelve hours in any case. Their files stay.
cull:
  enabled: true
  users: false
  timeout: 3600
  every: 300
  maxAge: 43200
