# Build shimmy:local first, in shimmy's repository: docker build -f deploy/Dockerfile -t shimmy:local .
# Then, in this folder:
#   docker build -t my-function .
#   docker run --rm -p 127.0.0.1:8080:8080 my-function
FROM shimmy:local AS shimmy

FROM node:24-bookworm-slim
WORKDIR /app
COPY package*.json ./
RUN npm install --omit=dev
COPY --from=shimmy /shimmy /usr/local/bin/shimmy
COPY . .
# The function runs as user 65534 ("nobody"), who does not own these files, so make them readable by all.
RUN chmod -R a+rX .

ENV FUNCTION_HANDLER=/app/evaluation.ts LOG_FORMAT=production
USER 65534
EXPOSE 8080
CMD ["shimmy"]
