"""The trials of platforms.py that put deploy/'s files before real schedulers, each on this machine alone."""
import json
import os
import secrets
import socket
from contextlib import ExitStack

from hosts import shell
from processes import ROOT, Tool, expect, fetch, wait

SLURM = """ClusterName=trial
SlurmctldHost={host}(127.0.0.1)
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
NodeName={host} NodeAddr=127.0.0.1 CPUs=16 RealMemory=8192
PartitionName=all Nodes=ALL Default=YES
"""


def coordinator(tool, folder, seat=0):
    certs = folder / "certs/coordinator"
    return tool.start("coordinator", "--db", folder / "cluster.db", "--bind", f"127.0.0.1:{4053 + seat}",
                      "--http", f"127.0.0.1:{8053 + seat}", "--tls", certs, "--token-file", certs / "token")


def slurm(tool, folder, job):
    """The file is submitted as it is, so two of its sixteen workers fit on the node."""
    host, certs = socket.gethostname().split(".")[0], folder / "certs"
    tool.run("certs", "--out", certs)
    client = ["--url", "https://127.0.0.1:8053", "--ca", certs / "client/ca.crt", "--token-file", certs / "client/token"]
    (folder / "slurm.conf").write_text(SLURM.format(host=host, folder=folder))
    (folder / "hosts").write_text(f"127.0.0.1 localhost {host}\n")
    shell("mount", "--bind", folder / "hosts", "/etc/hosts")
    # Slurm's name lookups find nothing on a machine whose only address is 127.0.0.1.
    shell("ip", "address", "add", "127.0.0.2/8", "dev", "lo")
    (folder / "munge.key").write_bytes(secrets.token_bytes(128))
    (folder / "munge.key").chmod(0o600)
    os.environ.update(SLURM_CONF=str(folder / "slurm.conf"))
    munge = [f"--{option}={folder}/munge.{name}" for option, name in
             (("socket", "socket"), ("key-file", "key"), ("pid-file", "pid"), ("seed-file", "seed"))]
    with ExitStack() as running:
        running.enter_context(Tool(["munged"]).start("--foreground", "--force", *munge))
        wait((folder / "munge.socket").exists, "munge", 30)
        for daemon in ("slurmctld", "slurmd"):
            running.enter_context(Tool([daemon]).start("-D"))
        running.enter_context(coordinator(tool, folder))
        wait(lambda: "idle" in Tool(["sinfo"]).run(code=None), "the node", 60)
        sbatch = Tool(["sbatch"], COORDINATOR="127.0.0.1:4053,127.0.0.1:4054", CERTS=str(certs / "worker"), CLUSTEROPT=str(tool.command[0]))
        array = sbatch.run("--parsable", "--chdir", folder, ROOT / "deploy/workers.sbatch").strip()
        try:
            wait(lambda: "Workers: 2, with 16 threads" in tool.run("status", *client, code=None), "Slurm's workers", 90)
            tool.run("fetch", tool.run("submit", job, *client).strip(), "--out", folder / "out", "--wait", *client)
        finally:
            Tool(["scancel"]).run(array)
            wait(lambda: not Tool(["squeue"]).run("--noheader"), "the workers to end", 60)
    return "two workers of the array ran a job"


def control_plane(running, folder):
    """Starts etcd, the API server and the controllers, and returns kubectl. There is no kubelet, so no pod runs."""
    token, key, config = secrets.token_hex(), folder / "accounts.key", folder / "kubeconfig"
    (folder / "tokens").write_text(f"{token},trial,1,system:masters\n")
    shell("openssl", "genrsa", "-out", key, "2048")
    config.write_text(json.dumps({
        "current-context": "trial", "contexts": [{"name": "trial", "context": {"cluster": "trial", "user": "trial"}}],
        "clusters": [{"name": "trial", "cluster": {"server": "https://127.0.0.1:6443", "insecure-skip-tls-verify": True}}],
        "users": [{"name": "trial", "user": {"token": token}}]}))
    kubectl = Tool(["kubectl", "--kubeconfig", config, "--cache-dir", folder / "cache"])
    running.enter_context(Tool(["etcd"]).start("--data-dir", folder / "etcd"))
    running.enter_context(Tool(["kube-apiserver"]).start(
        "--etcd-servers=http://127.0.0.1:2379", "--bind-address=127.0.0.1", "--advertise-address=127.0.0.1", f"--cert-dir={folder}",
        "--endpoint-reconciler-type=none", "--service-cluster-ip-range=10.78.0.0/24", f"--token-auth-file={folder}/tokens",
        "--service-account-issuer=trial", f"--service-account-key-file={key}", f"--service-account-signing-key-file={key}"))
    wait(lambda: "default" in kubectl.run("get", "namespaces", code=None), "the API server", 90)
    running.enter_context(Tool(["kube-controller-manager"]).start(
        f"--kubeconfig={config}", "--leader-elect=false", "--secure-port=0", "--controllers=deployment,replicaset,serviceaccount"))
    return kubectl


def kubernetes(tool, folder):
    """A pod is marked ready if its probe passes on both a real active coordinator and a real standby."""
    tool.run("certs", "--out", folder / "certs")
    with ExitStack() as running:
        running.enter_context(coordinator(tool, folder)).says("Coordinating")
        running.enter_context(coordinator(tool, folder, seat=1)).says("Standing by")
        kubectl = control_plane(running, folder)
        kubectl.run("label", "namespace", "default", "pod-security.kubernetes.io/enforce=restricted")
        kubectl.run("apply", "--warnings-as-errors", "-f", ROOT / "deploy/kubernetes.yaml")

        def listed(kind):
            return json.loads(kubectl.run("get", kind, "-o", "json"))["items"]

        deployments = listed("deployments")
        wait(lambda: len(listed("pods")) == sum(each["spec"]["replicas"] for each in deployments), "the pods to be admitted", 60)
        ready = json.dumps({"status": {"phase": "Running", "conditions": [{"type": "Ready", "status": "True"}]}})
        for pod in listed("pods"):
            if probe := pod["spec"]["containers"][0].get("readinessProbe"):
                urls = [f"https://127.0.0.1:{port}{probe['httpGet']['path']}" for port in (8053, 8054)]
                expect(all(fetch(url, folder / "certs/client/ca.crt") for url in urls), "a coordinator's pod would never be ready")
            kubectl.run("patch", "pod", pod["metadata"]["name"], "--subresource=status", "--type=merge", "-p", ready)
        for each in deployments:
            kubectl.run("rollout", "status", f"deployment/{each['metadata']['name']}", "--timeout=30s")
    return f"{len(deployments)} deployments rolled out under the restricted level"
