version: v2
modules:
  - path: proto
    lint:
      use: [STANDARD]
      # The services are named Identity, ObjectStore, Content, ImageOps, TextLayout.
      except: [SERVICE_SUFFIX]
    breaking:
      use: [FILE]
  # The standard health and error messages, declared so that reflection can describe them.
  # Their names are fixed by gRPC, so only the basic rules apply.
  - path: server/proto
    lint:
      use: [BASIC]
