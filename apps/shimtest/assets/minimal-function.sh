# A minimal evaluation function that reads the request from the file $1 and writes the result to the file $2.
# It starts so quickly that the benchmark mostly measures the program under test.
# A response is correct if it is the string "right".
read -r request <"$1"
case $request in *'"response":"right"'*) mark=true ;; *) mark=false ;; esac
printf '{"command":"eval","result":{"is_correct":%s}}' $mark >"$2"
