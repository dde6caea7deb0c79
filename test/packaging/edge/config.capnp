using Workerd = import "/workerd/workerd.capnp";

# The Worker has no Node compatibility, and can reach only loopback.
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (
      modules = [(name = "bundle.js", esModule = embed "bundle.js")],
      compatibilityDate = "2025-01-01",
      bindings = [(name = "ADDRESS", fromEnvironment = "ADDRESS"), (name = "KEY", fromEnvironment = "KEY")],
    )),
    (name = "internet", network = (allow = ["127.0.0.1/32"])),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
);
