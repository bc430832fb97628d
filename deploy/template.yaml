AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: The SymPy example on AWS Lambda, behind a Function URL

Parameters:
  AuthKey:
    Type: String
    NoEcho: true
    MinLength: 16
    Description: The key that callers send in the api-key header. Nothing else guards the URL.

Resources:
  Evaluation:
    Type: AWS::Serverless::Function
    Metadata:
      DockerContext: ..
      Dockerfile: deploy/function/Dockerfile
    Properties:
      PackageType: Image
      # `sam build` replaces this.
      ImageUri: sympy-function:latest
      Architectures: [x86_64]
      MemorySize: 1024
      Timeout: 30
      Environment:
        Variables:
          AUTH_KEY: !Ref AuthKey
          # The limit for one call to the evaluation function. A request makes a call for each alternative answer
          # in `params.cases` that it tries, so one call that hangs must not use up the whole Timeout above.
          FUNCTION_WORKER_SEND_TIMEOUT: 10s
      FunctionUrlConfig:
        AuthType: NONE

Outputs:
  Url:
    Description: Where to POST requests
    Value: !GetAtt EvaluationUrl.FunctionUrl
