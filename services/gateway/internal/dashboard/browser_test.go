package dashboard_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/timefence/timefence/internal/app/server"
	"github.com/timefence/timefence/internal/testenv"
	"github.com/timefence/timefence/internal/testenv/live"
)

// browser is a tab of a real Chromium. Any error in its console fails the test.
type browser struct {
	t   *testing.T
	ctx context.Context
}

func openBrowser(t *testing.T) browser {
	program := testenv.Program(t, "chromium", "chromium-browser", "google-chrome")
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	// Containers seldom allow Chromium's sandbox, and the browser shows only our own pages.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.NoSandbox)
	ctx, stop := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	var listening sync.WaitGroup
	t.Cleanup(func() {
		closeTab()
		stop()
		cancel()
		listening.Wait()
	})

	messages := chromedp.Console(ctx)
	listening.Go(func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			if message.Type == chromedp.ConsoleError || message.Type == chromedp.ConsoleException {
				t.Errorf("the console says: %s", message)
			}
		}
	})
	return browser{t, ctx}
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

// await waits until a JavaScript expression is true. The browser may go to another
// page meanwhile, so an error in evaluating it only means "not yet".
func (b browser) await(script string) {
	b.t.Helper()
	condition := `document.readyState == "complete" && !!(` + script + `)`
	deadline := time.Now().Add(30 * time.Second)
	for time.Now().Before(deadline) {
		if holds, _ := chromedp.Run(b.ctx, chromedp.Evaluate[bool](condition)); holds {
			return
		}
		time.Sleep(20 * time.Millisecond)
	}
	text, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string]("document.body.innerText"))
	b.t.Fatalf("%s never holds of:\n%s", script, text)
}

// sees waits until the page shows a text.
func (b browser) sees(text string) {
	b.t.Helper()
	b.await(fmt.Sprintf(`document.body.innerText.replace(/\s+/g, " ").includes(%q)`, text))
}

// press clicks the link or button with a label, and waits for a text.
func (b browser) press(label, then string) {
	b.t.Helper()
	b.do(chromedp.Click(fmt.Sprintf(`(//a|//button)[starts-with(normalize-space(), %q)]`, label)))
	b.sees(then)
}

func field(name string) chromedp.CSS { return chromedp.CSS(fmt.Sprintf(`[name=%q]`, name)) }

// enter types a text over what a field holds.
func (b browser) enter(name, text string) {
	b.t.Helper()
	b.do(chromedp.Focus(field(name)))
	b.await(`document.activeElement.select() ?? true`)
	b.do(chromedp.KeyEvent(text))
}

func TestAPlannersMonthInChromium(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{Tokens: tokens}).as("plan")
	s.Put(t, "p", live.Plan).Is(http.StatusCreated)
	b := openBrowser(t)
	b.do(chromedp.EmulateViewport(1280, 900), chromedp.Navigate(s.URL+"/plans/p/data"))
	b.enter("secret", secretOf("plan"))
	b.press("Sign in", "Upload an export")

	b.do(chromedp.SetUploadFiles(field("orders"), []string{testenv.Case("two-suppliers", "orders.csv")}))
	b.press("Preview", "174 of 174 rows used")
	b.press("Import the differences", "Imported")

	b.press("Close 2021-01…", "If 2021-01 closed now")
	b.do(chromedp.Click(field("confirm")), chromedp.Click(chromedp.CSS("#closing button")))
	b.sees("The period is closed")
	b.await(`document.querySelectorAll(".waterfall tbody tr").length == 1`)

	// Another close reaches the open page by itself.
	b.await(`window.notReloaded = true`)
	s.Close(t, "p", "2021-02").Is(ok)
	b.await(`window.notReloaded && document.querySelector("#version-2021-02 .cell.down")`)
	b.do(chromedp.Click(chromedp.CSS("#version-2021-02 .cell.down")))
	b.sees("The orders behind it")

	// A refresh leaves a half-typed quantity, and the focus, where they are.
	b.press("Supply", "To answer")
	b.enter("quantity", "7")
	purchase := live.Event("1", "purchase.placed", "", `{"purchase_id": "PO-1", "supplier": "acme", "quantity": 5}`)
	s.Send(t, "p", purchase).Is(http.StatusAccepted)
	b.sees("PO-1")
	b.do(chromedp.KeyEvent("5"))
	b.press("Approve", "Approved 75")

	b.press("What-if", "What if the settings were different?")
	b.enter("horizon.frozen", "3")
	b.press("Run the what-if", "Replayed from 2021-01 to 2021-02")
	b.press("Apply to the plan", "The settings are saved")
	s.Get(t, "/v1/plans/p").Holds(`{"horizon": {"frozen": 3}}`)

	b.press("All plans", "Those that need attention")
	b.press("New plan", "Your history")
	b.enter("name", "fitted")
	b.do(chromedp.SetUploadFiles(field("orders"), []string{testenv.Case("two-suppliers", "orders.csv")}))
	b.press("Fit settings", "174 of 174 rows used")
	b.press("Create the plan", "The plan is created")
	if text := s.open("/plans/fitted/orders").text(); strings.Contains(text, "No order is booked") {
		t.Errorf("the new plan did not get the file: %s", text)
	}

	// No page is wider than a phone.
	b.do(chromedp.EmulateViewport(360, 700))
	for _, path := range append([]string{"/", "/new"}, planPages...) {
		b.do(chromedp.Navigate(s.URL + path))
		b.await(`document.documentElement.scrollWidth <= 360`)
	}
}

func TestALateOrderInChromium(t *testing.T) {
	t.Parallel()
	s := start(t, server.Config{}).withLateOrder()
	long := strings.Repeat("Unbroken", 12)
	s.Send(t, "p", live.Event("customer", "order.changed", "", `{"order_id": "SO-1", "customer": "`+long+`"}`)).
		Is(http.StatusAccepted)
	b := openBrowser(t)
	b.do(chromedp.EmulateViewport(1280, 900), chromedp.Navigate(s.URL+"/plans/p"))
	b.press("See the late orders", "1 late order")
	b.press("SO-1", "Late since 2021-03")

	b.enter("quantity", "5")
	b.press("Report the shipment", "7 of 30 are overdue to ship")
	b.enter("priority", "0")
	b.enter("reason", long)
	b.press("Set the priority", "The priority is set")

	b.press("Waterfall", "Versions of the plan")
	b.press("2021-05", "Override the limit")
	b.enter("limit", "0")
	b.enter("reason", long)
	b.press("Set the override", "Overrides in force")

	// Nor do a backlog, a long name or a long reason make a page wider than a phone.
	b.do(chromedp.EmulateViewport(360, 700))
	for _, path := range []string{
		"/", "/plans/p", "/plans/p/orders?only=late", "/plans/p/order?id=SO-1", "/plans/p/close",
		"/plans/p/period?period=2021-03", "/plans/p/period?period=2021-05",
	} {
		b.do(chromedp.Navigate(s.URL + path))
		b.await(`document.documentElement.scrollWidth <= 360`)
	}
	b.press("Withdraw it", "The override is withdrawn")
}
