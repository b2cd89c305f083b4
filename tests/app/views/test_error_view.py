from crt2power_app.views.error_view import error_rates_view
from tests.app.forms import results, text_of


def test_error_rates_are_those_of_the_planned_answer():
    text = text_of(error_rates_view(results(tab="K", test="single_1df", cv=0.2), "url").panel)
    assert "a trial of 9 clusters per arm" in text
    assert "takes cluster sizes as equal" in text
    assert "measure different things" in text


def test_a_rate_far_under_alpha_is_not_called_in_keeping_with_it():
    view = error_rates_view(results(K=4, beta1=0.02, beta2=0.02), "url")
    assert "safely below the 5% intended" in text_of(view.panel)
