version: v2
clean: true
inputs:
  - directory: .
plugins:
  - local: [node, node_modules/ts-proto/protoc-gen-ts_proto]
    out: sdk/src/gen
    strategy: all
    opt:
      - outputServices=nice-grpc
      - outputServices=generic-definitions
      # By default, both members of a oneof would be sent.
      - oneof=unions-value
      # Enum values read as they do in grpcurl: "FIT_COVER".
      - stringEnums=true
      - enumsAsLiterals=true
      - useExactTypes=false
      - outputJsonMethods=false
      - exportCommonSymbols=false
      - annotateFilesWithVersion=false
      - importSuffix=.js
