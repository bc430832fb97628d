# The feedback is the request that the function received.
title: Keys
tests:
  - description: A described test, with café in its name
    response: "3/4"
    answer: "3/4"
    exclude_from_docs: true
    expected_result: {is_correct: true}
  - command: eval
    response: a
    answer: b
    params:
    expected_result:
      is_correct: false
  - description: Sub-tests
    answer: "3/4"
    params:
      cases:
        - {answer: "4/3", feedback: Upside down.}
        - {answer: "6/8", mark: 1}
    sub_tests:
      - description: A case's feedback
        response: "4/3"
        expected_result: {is_correct: false, feedback: Upside down., matched_case: 0}
      - {response: "6/8", exclude_from_docs: false, expected_result: {is_correct: true, matched_case: 1.0}}
      - {response: "3/4", command: preview, expected_result: {preview: {latex: "3/4"}}}
  - command: preview
    response: '\frac{3}{4}'
    expected_result:
      preview: {latex: "\\frac{3}{4}"}
  - {response: fail, answer: a, expected_error: cannot mark}
---
---
title: A group with no tests
---
title: Values
tests:
  - response: ["2.0", 3/4, y, n, 1e3, 2024-03-14]
    answer: a
    expected_result:
      feedback: '{"response":["2.0","3/4","y","n","1e3","2024-03-14"],"answer":"a","params":{}}'
  - response: [2.0, 1.0e+3, 12345678901234567890, 010, 1:30, 0x1F, 1_000, -3]
    answer: a
    expected_result:
      feedback: '{"response":[2.0,1.0e+3,12345678901234567890,8,90,31,1000,-3],"answer":"a","params":{}}'
  - response: [yes, no, on, off, True, ~, null]
    answer: a
    expected_result:
      feedback: '{"response":[true,false,true,false,true,null,null],"answer":"a","params":{}}'
  - response: |
      def f():
          return "π"  # Not a comment.
    answer: "def f():\n    return \"\u03c0\"  # Not a comment.\n"
    expected_result: &correct {is_correct: true}
  - response: >-
      folded
      text
    answer: "folded
      text"
    expected_result: *correct
  - response: plain
      text
    answer: 'plain text'
    expected_result: *correct
  - response: 'it''s'
    answer: it's
    expected_result: *correct
  - response: !!str 1
    answer: "1"
    expected_result: *correct
  - response: {b: [1,
      2], a: 😀}
    answer: a
    params: &tolerance {rtol: 1.0e-4}
    expected_result:
      feedback: '{"response":{"b":[1,2],"a":"😀"},"answer":"a","params":{"rtol":1.0e-4}}'
  - response: a
    answer: a
    params: {<<: *tolerance, atol: 1e-4}
    expected_result:
      feedback: '{"response":"a","answer":"a","params":{"rtol":1.0e-4,"atol":"1e-4"}}'
---
tests:
- {response: "a group with no title", answer: a, expected_result: {is_correct: false}}
