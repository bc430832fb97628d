---
title: Saved from the playground
tests:
  - response: "3/4"
    answer: "3/4"
    expected_result: {is_correct: true}
  - response: "yes\n---\n# \"\\frac{1}{2}\t\f é 😀"
    answer: "007"
    expected_result: {is_correct: false}
  - response: "\\frac{4}{3}"
    answer: "\\frac{3}{4}"
    params: {"rtol": 1.0e-4, "cases": [{"answer": "\\frac{4}{3}", "feedback": "It's upside down.", "mark": 0}]}
    expected_result: {is_correct: false, matched_case: 0}
  - response: [2.0, 1.0e+3, 12345678901234567890, null, {"no": true}]
    answer: [2, 1000, 12345678901234567890, null, {"no": true}]
    expected_result: {is_correct: true}
