# Run these with "shimmy test". A result must match the fields in expected_result.
title: Marking
tests:
  - description: An equal fraction is correct
    answer: "3/4"
    response: "6/8"
    expected_result: {is_correct: true}

  - description: A wrong response gets a hint
    answer: "3/4"
    sub_tests: # Each sub-test uses this test's answer and params.
      - response: "4/3"
        expected_result: {is_correct: false, feedback: "Too high."}
      - response: "0.7"
        expected_result: {is_correct: false, feedback: "Too low."}

  - description: rtol sets the tolerance
    answer: "3/4"
    params: {rtol: 0.1}
    response: "0.7"
    expected_result: {is_correct: true}

  - description: An answer that is not a number is an error
    answer: "three quarters"
    response: "3/4"
    expected_error: must be a number
---
title: Preview
tests:
  - description: A fraction is typeset
    command: preview
    response: "3/4"
    expected_result:
      preview: {latex: '\frac{3}{4}'}
