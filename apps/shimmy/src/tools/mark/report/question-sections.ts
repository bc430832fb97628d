import { drawBar } from "./charts.ts";
import type { ClassStats } from "./class-stats.ts";
import { Html, html } from "./html.ts";
import { exact, percent, plural, rounded } from "./numbers.ts";
import { CATEGORIES, type Category, type QuestionStats, type WrongResponse } from "./question-stats.ts";

const MAX_RESPONSES_SHOWN = 5;

const LABELS: Record<Category, string> = {
  correct: "Correct",
  partial: "Partial credit",
  incorrect: "Incorrect",
  empty: "No response",
  unmarked: "Unmarked",
};

const wrongCount = ({ counts }: QuestionStats) => counts.partial + counts.incorrect;
const rowCount = ({ counts }: QuestionStats) => Object.values(counts).reduce((sum, count) => sum + count);
const correctShare = (question: QuestionStats) =>
  percent(question.counts.correct, rowCount(question) - question.counts.unmarked);

export function renderQuestions({ questions }: ClassStats): Html | false {
  const categories = CATEGORIES.filter((category) => questions.some(({ counts }) => counts[category] > 0));
  if (categories.length === 0) return false;
  return html`<section id="questions">
<h2>${questions.length === 1 ? "Question" : "Questions"}</h2>
<p class="legend">${categories.map((category) => html`<span><i style="background: var(--${category})"></i>${LABELS[category]}</span>`)}</p>
<table>
<thead><tr><th>Question<th class="bar">Responses<th class="number">Correct<th class="number">Mean points</thead>
<tbody>${questions.map(renderQuestion)}</tbody>
</table>
${
  (categories.includes("empty") || categories.includes("unmarked")) &&
  html`<p class="note">The last two columns count a missing response as 0, and leave out unmarked ones.</p>`
}
</section>`;
}

function renderQuestion(question: QuestionStats, index: number): Html {
  const { name, points, counts, meanPoints } = question;
  const bar = drawBar(
    CATEGORIES.map((category) => ({
      count: counts[category],
      color: `var(--${category})`,
      label: LABELS[category],
    })),
  );
  return html`<tr><th scope="row"><div class="name">${wrongCount(question) > 0 ? html`<a href="#question-${String(index + 1)}">${name}</a>` : name}</div>
<td class="bar">${new Html(bar)}
<td class="number">${correctShare(question) || "–"}
<td class="number">${meanPoints === undefined ? "–" : meanPoints.toFixed(2)} <small>/ ${rounded(points)}</small></tr>`;
}

export function renderWrongResponses({ questions }: ClassStats): Html | false {
  const parts = questions.map(
    (question, index) => wrongCount(question) > 0 && renderWrongResponsesTo(question, index),
  );
  return (
    parts.some(Boolean) && html`<section id="wrong"><h2>Most common wrong responses</h2>${parts}</section>`
  );
}

function renderWrongResponsesTo(question: QuestionStats, index: number): Html {
  const shown = question.mostCommonWrongResponses(MAX_RESPONSES_SHOWN);
  const otherCount = shown.reduce((rest, { count }) => rest - count, wrongCount(question));
  const counts = CATEGORIES.filter((category) => question.counts[category] > 0).map(
    (category) => `${exact(question.counts[category])} ${LABELS[category].toLowerCase()}`,
  );
  const notes = [
    otherCount > 0 &&
      `${plural(otherCount, "more student")} gave ${otherCount === 1 ? "another wrong response" : "other wrong responses"}. `,
    !question.hasExactCounts &&
      "There were too many different responses to count exactly, so these counts may be too low.",
  ];
  return html`<article id="question-${String(index + 1)}">
<h3>${question.name} <small>${counts.join(" · ")}</small></h3>
<table>
<thead><tr><th class="number">Students<th class="response">Response<th class="number">Points<th>Feedback</thead>
<tbody>${shown.map(renderWrongResponse)}</tbody>
</table>
${notes.some(Boolean) && html`<p class="note">${notes}</p>`}
</article>`;
}

function renderWrongResponse({ count, response, points, feedback, hasOtherFeedback }: WrongResponse): Html {
  return html`<tr><td class="number">${exact(count)}
<td class="text response"><code>${response}</code></td>
<td class="number">${exact(points)}
<td class="text feedback">${feedback}${hasOtherFeedback && html` <small>(Some got other feedback.)</small>`}</td></tr>`;
}
