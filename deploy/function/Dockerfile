# The SymPy example as an image for Lambda, its emulator, or a plain container.
# Build shimmy:local with deploy/Dockerfile first. Then, at the repository's root:
#   docker build --platform linux/amd64 --provenance=false -f deploy/function/Dockerfile -t sympy-function .
FROM shimmy:local AS shimmy

# AWS ships its Runtime Interface Emulator inside the SAM CLI.
FROM python:3.12-slim-bookworm AS emulator
COPY deploy/function/locks/emulator.txt /locks/
RUN pip install --no-cache-dir --require-hashes --no-deps --target /sam -r /locks/emulator.txt \
    && case "$(uname -m)" in aarch64) arch=arm64 ;; *) arch=x86_64 ;; esac \
    && install "/sam/samcli/local/rapid/aws-lambda-rie-$arch" /aws-lambda-rie

FROM python:3.12-slim-bookworm
WORKDIR /app
COPY deploy/function/locks/function.txt /locks/
RUN pip install --no-cache-dir --require-hashes -r /locks/function.txt
COPY examples/python-sympy/*.py examples/python-sympy/params.schema.json examples/python-sympy/warmup.jsonl ./
COPY --from=emulator /aws-lambda-rie /usr/local/bin/aws-lambda-rie
COPY --from=shimmy /shimmy /usr/local/bin/shimmy
COPY deploy/function/entrypoint.sh /entrypoint.sh

# The handler is the file that defines the evaluation function. shimmy finds params.schema.json beside it.
ENV FUNCTION_HANDLER=/app/evaluation.py FUNCTION_WARMUP=/app/warmup.jsonl LOG_FORMAT=production
# 65534 is the user `nobody`.
USER 65534
EXPOSE 8080
ENTRYPOINT ["/entrypoint.sh"]
CMD ["shimmy"]
