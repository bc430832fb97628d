title: Café
tests:
  - {response: "é €", answer: "\u00e9 \u20ac", expected_result: {is_correct: true}}
