// Sends the request of a "Try it" form, and shows the answer.

for (const form of document.forms) form.addEventListener("submit", send);

async function send(event) {
  event.preventDefault();
  const { dataset, elements } = event.target;
  const output = event.target.querySelector("pre");
  const path = dataset.path.replace("{id}", encodeURIComponent(elements.solve?.value));
  try {
    const response = await fetch(path, { method: dataset.method, body: elements.body?.value });
    const answer = await response.json();
    output.textContent = `${response.status}\n${JSON.stringify(answer, null, 1)}`;
    if (answer.id) document.getElementsByName("solve").forEach((input) => (input.value = answer.id));
  } catch {
    output.textContent = "The server does not answer.";
  }
  output.hidden = false;
}
