// On a phone the menu is in the sidebar, which covers the page. Choosing a page closes it.
document.addEventListener("click", ({ target }) => {
  const sidebar = target.closest?.('[data-testid="stSidebarNavLink"]')?.closest('[data-testid="stSidebar"]');
  if (!sidebar || !window.matchMedia("(max-width: 768px)").matches) return;
  // Streamlit closes it itself in some versions, and a second press would open it again.
  setTimeout(() => {
    if (!sidebar.matches('[data-collapsed="false"], [aria-expanded="true"]')) return;
    sidebar.querySelector('[data-testid="stSidebarCollapseButton"] button')?.click();
  }, 100);
});
