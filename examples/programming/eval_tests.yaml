# Run these with "shimmy test". The question is to read two integers, and print their sum.
title: Python
tests:
  - description: Each test earns an equal share of the credit
    answer: &tests
      - { input: "2 3", output: "5" }
      - { input: "-7 4", output: "-3", hidden: true }
    sub_tests:
      - response: print(sum(map(int, input().split())))
        expected_result: { is_correct: true }
      - response: print(5)
        expected_result: { is_correct: false, partial_credit: 0.5, verdicts: [passed, wrong output] }

  - description: A loop costs only its own test
    answer: *tests
    params: { time_limit: 0.5 }
    response: |
      a, b = map(int, input().split())
      while a != 0:
          a, b = a - 1, b + 1
      print(b)
    expected_result: { partial_credit: 0.5, verdicts: [passed, took too long] }
---
title: C
tests:
  - description: A program is compiled, and then tested
    answer:
      - { input: "2 3", output: "5" }
    params: { language: c }
    sub_tests:
      - response: |
          #include <stdio.h>
          int main(void) {
              long a, b;
              if (scanf("%ld %ld", &a, &b) == 2) printf("%ld\n", a + b);
          }
        expected_result: { is_correct: true }
      - response: int main(void) { return }
        expected_result: { is_correct: false, partial_credit: 0 }
