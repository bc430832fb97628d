#!/bin/sh
# If AWS_LAMBDA_RIE is not empty, the command runs under AWS's Runtime Interface Emulator (RIE). The emulator is
# never used on Lambda itself, which sets AWS_LAMBDA_RUNTIME_API.
if [ -n "$AWS_LAMBDA_RIE" ] && [ -z "$AWS_LAMBDA_RUNTIME_API" ]; then
  exec aws-lambda-rie \
    --runtime-interface-emulator-address "${RIE_ADDRESS:-0.0.0.0:8080}" \
    --runtime-api-address "${RIE_API_ADDRESS:-127.0.0.1:9001}" \
    "$@"
fi
exec "$@"
