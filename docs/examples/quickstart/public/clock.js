const link = document.querySelector("#fetch-time");

link.addEventListener("click", async (event) => {
  event.preventDefault();
  const response = await fetch(link.href);
  document.querySelector("#time").innerHTML = await response.text();
});
